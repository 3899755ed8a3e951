// Every command and flag, stated once for the parser, the help, the completions, the man page and the manual.

import type { Format } from '../formats/print.ts';

const FORMATS: readonly Format[] = ['sh', 'fish', 'json', 'dotenv', 'systemd'];
export const SHELLS = ['bash', 'zsh', 'fish'] as const;
const POLICIES = ['abort', 'skip', 'backup'] as const;

/** What a handler gets. */
export interface Options {
  operands: string[];
  all?: boolean;
  append?: boolean;
  clean?: boolean;
  dir?: string;
  dryRun?: boolean;
  ifChanged?: boolean;
  format?: Format;
  from?: string;
  in?: string;
  into?: string;
  json?: boolean;
  list?: boolean;
  local?: boolean;
  manifest?: string;
  onConflict?: (typeof POLICIES)[number];
  pid?: string;
  prepend?: boolean;
  prune?: boolean;
  reveal?: boolean;
  target?: string;
  trace?: boolean;
  yes?: boolean;
}

/** What a word stands for, which decides how it is completed. */
export type Value = 'program' | 'file' | 'folder' | 'variable' | 'assignment' | 'text' | readonly string[];

export interface Flag {
  summary: string;
  /** Absent for a switch. */
  takes?: Value;
  /** What the help calls the value. */
  placeholder?: string;
}

export const GROUPS = [
  'Every day',
  'Setting up',
  'Finding a problem',
  'Shims and dotfiles',
  'For scripts and startup files',
] as const;

export interface Command {
  group: (typeof GROUPS)[number];
  summary: string;
  details: string;
  operands?: { usage: string; are: Value; least?: number; most?: number };
  flags: readonly FlagName[];
  /** For a flag whose usual summary does not fit this command. */
  flagSummaries?: Partial<Record<FlagName, string>>;
  /** What follows "envshim", and what that does. The first is short, because it stands in the list of commands. */
  examples: Readonly<Record<string, string>>;
}

const flags = {
  all: { summary: 'Remove every shim, and all that setup made' },
  append: { summary: 'Add the value to the end of a list such as PATH' },
  clean: { summary: 'Remove every link and unedited copy made from this manifest' },
  dir: { summary: 'Put the shims in this folder', takes: 'folder', placeholder: 'FOLDER' },
  'dry-run': { summary: 'Say what would be done, and change nothing' },
  format: { summary: 'Print in this format, by default sh', takes: FORMATS, placeholder: 'FORMAT' },
  from: {
    summary: 'Clone this git repository first, and ask before its commands run',
    takes: 'text',
    placeholder: 'URL',
  },
  'if-changed': { summary: 'Do nothing if they are up to date, and write problems to the log' },
  in: { summary: 'Ask about this running program', takes: 'program', placeholder: 'PROGRAM' },
  into: { summary: 'Clone into this folder, by default ~/dotfiles', takes: 'folder', placeholder: 'FOLDER' },
  json: { summary: 'Print the result as JSON' },
  list: { summary: 'Show the history, with the number of each run' },
  local: { summary: 'Change envshim.local, the private file for this machine' },
  manifest: { summary: 'Use this manifest, or the one in this folder', takes: 'file', placeholder: 'PATH' },
  'on-conflict': {
    summary: 'What to do with a file in the way, instead of asking',
    takes: POLICIES,
    placeholder: 'ACTION',
  },
  pid: { summary: 'Ask about the process with this id', takes: 'text', placeholder: 'PID' },
  prepend: { summary: 'Add the value to the front of a list such as PATH' },
  prune: { summary: 'Also remove the links that this manifest no longer lists' },
  reveal: { summary: 'Show values that look secret' },
  target: { summary: 'Load the files as a shim of this program would', takes: 'program', placeholder: 'PROGRAM' },
  trace: { summary: 'Run your startup files in a real shell, to find the line that sets it' },
  yes: { summary: 'Agree to the plan, and to sudo where it needs root' },
} satisfies Record<string, Flag>;

const commands = {
  set: {
    group: 'Every day',
    summary: 'Set a variable',
    details:
      'Saves each variable in your env file, ~/.config/envshim/env, with the value as you typed it. It then says which programs get the change, or names the line elsewhere that overrides it.',
    operands: { usage: 'NAME=value...', are: 'assignment', least: 1 },
    flags: ['prepend', 'append', 'local', 'dry-run', 'json'],
    examples: {
      'set EDITOR=nvim': 'Set one variable',
      'set --prepend PATH="$HOME/.local/bin"': 'Put a folder at the front of PATH',
      'set --local GDK_SCALE=2': 'Set a variable on this machine only',
    },
  },
  unset: {
    group: 'Every day',
    summary: 'Remove a variable',
    details:
      'Removes the lines that set the variable from your env file, and tells you if a line elsewhere still sets it. With NAME=entry, it removes only that entry, which you added to a list such as PATH.',
    operands: { usage: 'NAME...', are: 'variable', least: 1 },
    flags: ['local', 'dry-run', 'json'],
    examples: {
      'unset EDITOR': 'Remove one variable',
      'unset PATH="$HOME/.local/bin"': 'Take out a folder that you added to PATH',
    },
  },
  list: {
    group: 'Every day',
    summary: 'List your variables',
    details:
      'Shows each variable that your files give, with its value, file and line. It marks those that have another value in this shell, and masks values that look secret. A list such as PATH is marked only if it lacks one of your entries.',
    flags: ['reveal', 'json'],
    examples: {
      list: 'Show every variable',
      'list --reveal': 'Show the secret values too',
    },
  },
  get: {
    group: 'Every day',
    summary: 'Print the value of one variable',
    details:
      'Prints the value that your files give, even if this shell has another. If they give none, the exit status is 1. It needs no Node, and obeys the settings "once" and "cache". Inside your script, it reads only the env file and envshim.local.',
    operands: { usage: 'NAME', are: 'variable', least: 1, most: 1 },
    flags: [],
    examples: {
      'get EDITOR': 'Print the value of EDITOR',
    },
  },
  edit: {
    group: 'Every day',
    summary: 'Edit your variables, and check them before saving',
    details:
      'Opens a draft of your script, your env file or envshim.local in $VISUAL or $EDITOR. The draft is saved if it loads without a warning, or if you insist. Otherwise it is kept, and offered the next time. If you name no file, it opens the script, unless you have only an env file.',
    operands: { usage: '[script|env|local]', are: ['script', 'env', 'local'], most: 1 },
    flags: ['dry-run'],
    examples: {
      'edit env': 'Edit the plain values',
      'edit script': 'Edit the script, for values that must be worked out',
      'edit local': 'Edit the secrets and the values of this machine',
    },
  },
  why: {
    group: 'Every day',
    summary: 'Explain why a variable is wrong or missing',
    details:
      'Compares the value in this shell, or in a running program, with the one that your files give, and tells you the cause and the remedy. The exit status is 1 unless the two agree.',
    operands: { usage: 'NAME', are: 'variable', least: 1, most: 1 },
    flags: ['pid', 'in', 'trace', 'reveal', 'json'],
    examples: {
      'why EDITOR': 'Ask about this shell',
      'why MOZ_ENABLE_WAYLAND --in firefox': 'Ask about a running program',
      'why EDITOR --trace': 'Find the line of a startup file that sets it',
    },
  },
  reload: {
    group: 'Every day',
    summary: 'Run your script again, as for a renewed token',
    details:
      'Runs your script again, even if the settings "once" or "cache" would skip it. Open shells, new programs and services get the result as they would get an edit. A variable whose command gives nothing keeps its last value.',
    flags: ['json'],
    examples: {
      reload: 'Pick up a value that changed outside your files',
    },
  },
  undo: {
    group: 'Every day',
    summary: 'Take back the latest change',
    details:
      'Gives back, byte for byte, the files that the latest envshim command changed. It names the change and asks first. Run it again to take back the change before that. It refuses if you have edited one of the files since.',
    flags: ['yes', 'dry-run', 'json'],
    examples: {
      undo: 'Take back the latest change',
      'undo --dry-run': 'See which change that is',
    },
  },
  setup: {
    group: 'Setting up',
    summary: 'Make shells, desktop and services load your variables',
    details:
      'Run this once after installing. It shows its plan and asks first. There are three parts, and you can name the ones you want. "shell" adds envshim to the startup files of your shell. "desktop" makes a shim for each desktop that systemd does not start. "systemd" gives the variables to your user services. To set up another shell than your own, name it: bash, zsh, fish or sh.',
    operands: { usage: '[PART...]', are: ['shell', 'desktop', 'systemd', 'sh', ...SHELLS] },
    flags: ['yes', 'dry-run', 'json'],
    examples: {
      setup: 'Set up all that this machine has',
      'setup --dry-run': 'See the plan',
      'setup zsh --yes': 'Set up only zsh, without a question',
    },
  },
  migrate: {
    group: 'Setting up',
    summary: 'Move your variables in from your startup files',
    details:
      'Moves exported variables out of the startup files of your shell, environment.d and .pam_environment, and into your env file and script. It starts your shell before and after, and takes back any move that would change a value. It shows a diff and asks first. "envshim undo" gives back every byte.',
    flags: ['yes', 'dry-run', 'json'],
    examples: {
      migrate: 'Move your variables in',
      'migrate --dry-run': 'See what would move',
    },
  },
  import: {
    group: 'Setting up',
    summary: 'Copy variables from a .env file or the like',
    details:
      'Copies variables into your env file from .env files, environment.d, .pam_environment and /etc/environment. If you name no file, it reads your own ~/.pam_environment and environment.d. Later files win, what your env file already sets is kept, and the originals stay.',
    operands: { usage: '[FILE...]', are: 'file' },
    flags: ['dry-run', 'json'],
    examples: {
      'import ~/.env': 'Copy the variables of one file',
      'import --dry-run': 'See what environment.d and .pam_environment would bring',
    },
  },
  init: {
    group: 'Setting up',
    summary: 'Write a starter script, or a dotfiles manifest',
    details:
      'Writes a commented script to ~/.config/envshim/script. With --manifest, it writes a manifest instead: the list of links for a dotfiles repository that is laid out for stow, for dotbot or as a mirror of your home. It never overwrites a file.',
    flags: ['manifest', 'dry-run', 'json'],
    flagSummaries: { manifest: 'Write the manifest of the repository in this folder' },
    examples: {
      init: 'Write the starter script',
      'init --manifest ~/dotfiles': 'Write the manifest of a repository',
    },
  },
  completion: {
    group: 'Setting up',
    summary: 'Print the Tab completion for a shell',
    details:
      'Prints the code that completes commands, flags and the names of your variables. If you name no shell, it is for $SHELL. In ~/.bashrc, load it with "source <(envshim completion bash)". Do likewise in ~/.zshrc, after compinit. The Debian package does that for you. Pressing Tab never runs your script.',
    operands: { usage: '[bash|zsh|fish]', are: SHELLS, most: 1 },
    flags: [],
    examples: {
      'completion bash': 'Print the code for bash',
      'completion fish > ~/.config/fish/completions/envshim.fish': 'Install it for fish',
    },
  },
  doctor: {
    group: 'Finding a problem',
    summary: 'Check the whole setup',
    details:
      'Checks your files, your shell, your desktop and your services. Each check ends in ok, warn or fail, and each problem comes with a remedy. The exit status is 1 if a check fails.',
    flags: ['json'],
    examples: {
      doctor: 'Run every check',
    },
  },
  status: {
    group: 'Finding a problem',
    summary: 'Show whether every shim and link is in place',
    details:
      'Lists each shim and link as ok, missing, wrong, shadowed or without target. A copy may also be outdated or edited. The exit status is 1 unless all are ok. It also says whether your shell, desktop and services get your variables.',
    flags: ['manifest', 'json'],
    examples: {
      status: 'Show the state of this machine',
    },
  },
  explain: {
    group: 'Finding a problem',
    summary: 'Show what a program would get, without starting it',
    details:
      'Runs your script, and shows each change with the file that makes it. It lists what is kept or taken back of an earlier load, the lines that were ignored, and the time of each step. If you name a program, it also shows how that is found on PATH, without starting it.',
    operands: { usage: '[NAME]', are: 'program', most: 1 },
    flags: ['reveal', 'json'],
    examples: {
      'explain sway': 'See what sway would get',
      'explain --reveal': 'See every change, with the secret values',
    },
  },
  add: {
    group: 'Shims and dotfiles',
    summary: 'Make a shim, so that a program gets your variables',
    details:
      'A shim is a link to envshim that has the name of another program. It loads your variables and then starts that program. This command makes one, and lists it in your manifest. It goes in a folder that comes before the program on PATH, or for a desktop in /usr/local/bin. Where that needs root, envshim asks and then uses sudo.',
    operands: { usage: 'NAME...', are: 'program', least: 1 },
    flags: ['dir', 'manifest', 'on-conflict', 'yes', 'dry-run', 'json'],
    examples: {
      'add sway': 'Make a shim for sway',
      'add bash zsh --dir ~/.local/bin': 'Make two shims in a folder of your choice',
    },
  },
  remove: {
    group: 'Shims and dotfiles',
    summary: 'Remove a shim, or all that envshim set up',
    details:
      'Removes shims, hand-made ones too, and takes them out of your manifest. Run it with --all before you uninstall envshim. To remove a variable, use "envshim unset".',
    operands: { usage: '[NAME...]', are: 'program' },
    flags: ['all', 'manifest', 'yes', 'dry-run', 'json'],
    examples: {
      'remove sway': 'Remove the shim for sway',
      'remove --all': 'Take envshim out of your shell, desktop and services',
    },
  },
  sync: {
    group: 'Shims and dotfiles',
    summary: 'Make the links that your manifest lists',
    details:
      'A manifest is a file that lists the shims, dotfile links and copies that you want. This command makes them, and runs the hooks of the manifest. If you name groups, it does only those and what they need. After an upgrade, it also refreshes the copies of envshim that shims lead to.',
    operands: { usage: '[GROUP...]', are: 'text' },
    flags: ['manifest', 'from', 'into', 'prune', 'clean', 'on-conflict', 'yes', 'dry-run', 'json'],
    examples: {
      sync: 'Make what is missing',
      'sync sway fonts': 'Make only these two groups',
      'sync --prune --dry-run': 'See which links are no longer listed',
      'sync --from https://example.org/dotfiles.git': 'Set up a new machine from your repository',
    },
  },
  adopt: {
    group: 'Shims and dotfiles',
    summary: 'Move a file into your dotfiles, and link it back',
    details:
      'Moves a file or folder into the folder of your manifest, links it back, and lists it unless an "each" entry covers it. For a listed copy, it takes your edits back into the source. You need --yes if the source has changed too, or if the file is only in the way of a listed link or copy.',
    operands: { usage: 'PATH...', are: 'file', least: 1 },
    flags: ['manifest', 'on-conflict', 'yes', 'dry-run', 'json'],
    flagSummaries: { yes: 'Agree to replace a source, and to sudo where it needs root' },
    examples: {
      'adopt ~/.vimrc': 'Move one file in',
      'adopt ~/.config/nvim --manifest ~/dotfiles': 'Move a folder into this repository',
    },
  },
  diff: {
    group: 'Shims and dotfiles',
    summary: 'Show how files differ from your dotfiles',
    details:
      'Compares each copy, and each file that is in the way of a link, with its source in your repository, and prints a unified diff. The exit status is 1 if any differs.',
    operands: { usage: '[PATH...]', are: 'file' },
    flags: ['manifest', 'json'],
    examples: {
      diff: 'Compare every file',
      'diff ~/.config/mimeapps.list': 'Compare one file',
    },
  },
  restore: {
    group: 'Shims and dotfiles',
    summary: 'Undo a setup, add, remove, sync or adopt',
    details:
      'Each setup, add, remove, sync and adopt is kept in the history as a run with a number. This undoes the last run, or the one with this number, and puts its backups back. It also works after a run was killed. To undo a migrate, give its number.',
    operands: { usage: '[ID]', are: 'text', most: 1 },
    flags: ['list', 'on-conflict', 'yes', 'dry-run', 'json'],
    examples: {
      restore: 'Undo the last run',
      'restore --list': 'Show the history',
      'restore 3': 'Undo run 3',
    },
  },
  run: {
    group: 'For scripts and startup files',
    summary: 'Start one program with your variables',
    details:
      'Loads your variables and starts the program, with no need for a shim. Use it in Exec= lines and service units. It needs no Node, skips any shim of the program, and renews the cache.',
    operands: { usage: '[--] CMD [ARG...]', are: 'program' },
    flags: [],
    examples: {
      'run sway': 'Start sway with your variables',
      'run -- printenv EDITOR': 'See what a program gets',
    },
  },
  print: {
    group: 'For scripts and startup files',
    summary: 'Print your variables as shell code, JSON or .env',
    details:
      'Prints the changes that your files would make to the present environment. A change that the format cannot hold is reported and left out, and the exit status is then 1.',
    flags: ['target', 'format', 'json'],
    flagSummaries: { json: 'The same as --format json' },
    examples: {
      print: 'Print code for sh, bash or zsh',
      'print --format fish | source': 'Load the variables into this fish',
      'print --format dotenv --target node > .env': 'Write a .env file with what node would get',
    },
  },
  hook: {
    group: 'For scripts and startup files',
    summary: 'Print the code that keeps a shell up to date',
    details:
      'Prints the code that gives a shell your variables. bash, zsh and fish also get each later edit at their next prompt. "envshim setup" puts it in your startup files. To do that by hand, write eval "$(envshim hook bash)". It needs no Node and no shim.',
    operands: { usage: 'sh|bash|zsh|fish', are: ['sh', ...SHELLS], most: 1 },
    flags: [],
    examples: {
      'hook bash': 'Print the code for bash',
      'hook fish | source': 'Load it in fish',
    },
  },
  publish: {
    group: 'For scripts and startup files',
    summary: 'Give your variables to systemd and D-Bus now',
    details:
      'Hands your variables to the systemd user manager and to D-Bus, so that services which start afterwards get them. A variable that was published before and is now gone is unset in systemd.',
    flags: ['target', 'if-changed', 'dry-run', 'json'],
    examples: {
      publish: 'Bring the services up to date',
      'publish --dry-run': 'See which variables that would change',
    },
  },
} satisfies Record<string, Command>;

export type FlagName = keyof typeof flags;
export type CommandName = keyof typeof commands;

export type Listed = Command & { name: CommandName };

export const FLAGS: Record<FlagName, Flag> = flags;
export const COMMANDS: readonly Listed[] = Object.entries(commands).map(([name, command]) => ({
  name: name as CommandName,
  ...command,
}));

/** Such as `add NAME...`. */
export function synopsis({ name, operands }: Listed): string {
  return operands ? `${name} ${operands.usage}` : name;
}

export function summaryOf(flag: FlagName, { flagSummaries }: Pick<Command, 'flagSummaries'>): string {
  return flagSummaries?.[flag] ?? FLAGS[flag].summary;
}
