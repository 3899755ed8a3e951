// Every command and flag, stated once for the parser, the help, the completions and the man page.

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
export type Value = 'program' | 'file' | 'folder' | 'variable' | 'text' | readonly string[];

export interface Flag {
  summary: string;
  /** Absent for a switch. */
  takes?: Value;
}

export interface Command {
  group: 'The environment' | 'The links';
  summary: string;
  details: string;
  operands?: { usage: string; are: Value; least?: number; most?: number };
  flags: readonly FlagName[];
  examples: readonly string[];
}

const flags = {
  all: { summary: 'Every shim, what setup made, and the launcher copies' },
  append: { summary: 'Add the value to the end of a list such as PATH' },
  clean: { summary: 'Take away every link and unedited copy made from this manifest' },
  dir: { summary: 'The folder to put the shims in', takes: 'folder' },
  'dry-run': { summary: 'Say what would be done, and change nothing' },
  format: { summary: 'How to write the changes (default sh)', takes: FORMATS },
  from: { summary: 'Clone this git repository first, and ask before its commands run', takes: 'text' },
  'if-changed': { summary: 'Publish quietly, only what systemd lacks, and log problems' },
  in: { summary: 'Ask about this running program', takes: 'program' },
  into: { summary: 'The folder to clone into (default ~/dotfiles)', takes: 'folder' },
  json: { summary: 'Report as JSON' },
  list: { summary: 'Show the history' },
  local: { summary: 'Change envshim.local, which is private and for this machine' },
  manifest: { summary: 'Use this manifest, or the one in this folder', takes: 'file' },
  'on-conflict': { summary: 'What to do with a file in the way (default: ask, or else abort)', takes: POLICIES },
  pid: { summary: 'Ask about the process with this id', takes: 'text' },
  prepend: { summary: 'Add the value to the front of a list such as PATH' },
  prune: { summary: 'Also remove the links that this manifest no longer lists' },
  reveal: { summary: 'Show values that look secret' },
  target: { summary: 'Load as for this program', takes: 'program' },
  trace: { summary: 'Run the startup files in a real shell, to find the line' },
  yes: { summary: 'Agree to the plan, and to sudo where it needs root' },
} satisfies Record<string, Flag>;

const commands = {
  setup: {
    group: 'The environment',
    summary: 'Give the variables to every program',
    details:
      'The one step after installing. It puts the hook in the startup files of your shell, shims the desktops that systemd does not start, and links the generator for systemd. To do only some of that, name the parts: shell, desktop, systemd. The name of a shell sets up that one. It shows its plan and asks first; "envshim restore" undoes it.',
    operands: { usage: '[PART...]', are: ['shell', 'desktop', 'systemd', 'sh', ...SHELLS] },
    flags: ['yes', 'dry-run', 'json'],
    examples: ['setup', 'setup shell --yes', 'setup --dry-run'],
  },
  migrate: {
    group: 'The environment',
    summary: 'Move your variables in from your startup files',
    details:
      'Moves exported variables out of the startup files of your shell, environment.d and .pam_environment, and into the env file and the script. It starts your shell before and after, and takes back any move that would change a value. It shows a diff and asks first; "envshim undo" gives back every byte.',
    flags: ['yes', 'dry-run', 'json'],
    examples: ['migrate', 'migrate --dry-run'],
  },
  init: {
    group: 'The environment',
    summary: 'Write a starter script, or the manifest of a dotfiles repository',
    details:
      'Writes a commented script to ~/.config/envshim/script. With --manifest, it writes the manifest of a repository that is laid out for stow, for dotbot or as a mirror of the home, and lists what it could not carry over. A file that is there already stays as it is.',
    flags: ['manifest', 'dry-run', 'json'],
    examples: ['init', 'init --manifest ~/dotfiles --dry-run'],
  },
  set: {
    group: 'The environment',
    summary: 'Set variables in the env file',
    details:
      'Takes each value as typed, and keeps the comments and order of the env file. Tells what has the change now, or names the line that is in its way.',
    operands: { usage: 'NAME=value...', are: 'variable', least: 1 },
    flags: ['prepend', 'append', 'local', 'dry-run', 'json'],
    examples: ['set EDITOR=nvim MOZ_ENABLE_WAYLAND=1', 'set PATH="$HOME/.local/bin:$PATH"', 'set --local GDK_SCALE=2'],
  },
  unset: {
    group: 'The environment',
    summary: 'Remove variables from the env file',
    details:
      'Removes every line that sets the name, and names a line elsewhere that still sets it. NAME=entry takes back only that entry of "set --prepend" or "set --append".',
    operands: { usage: 'NAME...', are: 'variable', least: 1 },
    flags: ['local', 'dry-run', 'json'],
    examples: ['unset EDITOR', 'unset PATH="$HOME/.local/bin"'],
  },
  edit: {
    group: 'The environment',
    summary: 'Edit a file, and save it only if it loads',
    details:
      'Opens a draft of the script, the env file or envshim.local in $VISUAL or $EDITOR and tries it. It is saved if it loads with no warning, or if you insist. A rejected draft is kept, and offered the next time. With no operand it opens the script, unless only the env file exists.',
    operands: { usage: '[script|env|local]', are: ['script', 'env', 'local'], most: 1 },
    flags: ['dry-run'],
    examples: ['edit', 'edit env'],
  },
  import: {
    group: 'The environment',
    summary: 'Bring variables from other files into the env file',
    details:
      'Reads environment.d, .pam_environment, /etc/environment and .env files, each by its own rules. Without a file it takes your own ~/.pam_environment and environment.d. Later files win, what the env file sets already is kept, and the originals stay.',
    operands: { usage: '[FILE...]', are: 'file' },
    flags: ['dry-run', 'json'],
    examples: ['import --dry-run', 'import /etc/environment ~/.env'],
  },
  undo: {
    group: 'The environment',
    summary: 'Take back the latest change',
    details:
      'Gives back, byte for byte, the files that the latest command changed, whichever that was. It names the change and asks first. Run again, it takes back the one before. It refuses if one of the files has been edited by hand since.',
    flags: ['yes', 'dry-run', 'json'],
    examples: ['undo', 'undo --dry-run'],
  },
  list: {
    group: 'The environment',
    summary: 'List the variables that the files give',
    details:
      'Shows each with its value, file and line, and marks those that differ in this shell. Values that look secret are masked.',
    flags: ['reveal', 'json'],
    examples: ['list', 'list --reveal --json'],
  },
  get: {
    group: 'The environment',
    summary: 'Print the value that the files give',
    details:
      'Prints the bare value, whatever the caller has. If the files give none, it prints nothing and the exit status is 1. It needs no Node, and follows "once" and "cache".',
    operands: { usage: 'NAME', are: 'variable', least: 1, most: 1 },
    flags: [],
    examples: ['get EDITOR'],
  },
  reload: {
    group: 'The environment',
    summary: 'Run the script again, as after a token was renewed',
    details:
      'Runs it past "once" and "cache". Open shells, new launches and services get the result as they would an edit. A variable whose command gives nothing keeps its last value.',
    flags: ['json'],
    examples: ['reload'],
  },
  why: {
    group: 'The environment',
    summary: 'Tell why a process has a value, or lacks it',
    details:
      'Gives the cause and the remedy, for the caller or a running process. Then it shows what the files give, where the value changed on its way from the login, and the other places that set it. The exit status is 1 unless the process has what the files give.',
    operands: { usage: 'NAME', are: 'variable', least: 1, most: 1 },
    flags: ['pid', 'in', 'trace', 'reveal', 'json'],
    examples: ['why EDITOR', 'why EDITOR --trace', 'why MOZ_ENABLE_WAYLAND --in firefox', 'why PATH --pid 1234'],
  },
  explain: {
    group: 'The environment',
    summary: 'Tell what a launch would do',
    details:
      'Runs the script and shows how the target is found, each change and the file that makes it, the ignored lines and the time of each step. The target is not started.',
    operands: { usage: '[NAME]', are: 'program', most: 1 },
    flags: ['reveal', 'json'],
    examples: ['explain sway', 'explain --reveal'],
  },
  hook: {
    group: 'The environment',
    summary: 'Print the code that keeps a shell up to date',
    details:
      'For a startup file; "envshim setup" puts it there. The shell gets the variables at once, and bash, zsh and fish get each later edit at their next prompt. It needs no Node and no shim. Write eval "$(envshim hook bash)", or for fish: envshim hook fish | source',
    operands: { usage: 'sh|bash|zsh|fish', are: ['sh', ...SHELLS], most: 1 },
    flags: [],
    examples: ['hook fish | source'],
  },
  print: {
    group: 'The environment',
    summary: 'Print the changes for a shell or another reader',
    details: 'Prints the changes that a launch would make. One that the format cannot hold is reported and left out.',
    flags: ['target', 'format', 'json'],
    examples: ['print --format fish | source', 'print --format dotenv --target node > .env'],
  },
  run: {
    group: 'The environment',
    summary: 'Start a program with the variables, without a link',
    details: 'For Exec= lines and service units. It needs no Node, skips shims of CMD, and renews the cache.',
    operands: { usage: '[--] CMD [ARG...]', are: 'program' },
    flags: [],
    examples: ['run /usr/bin/Hyprland', 'run -- printenv EDITOR'],
  },
  publish: {
    group: 'The environment',
    summary: 'Hand the variables to D-Bus and systemd now',
    details:
      'Services that start afterwards get the variables. What was published before and is now gone is unset in systemd.',
    flags: ['target', 'if-changed', 'dry-run', 'json'],
    examples: ['publish', 'publish --target sway --dry-run'],
  },
  doctor: {
    group: 'The environment',
    summary: 'Check the whole setup',
    details: 'Runs named checks, each ok, warn or fail, with a remedy. The exit status is 1 if one fails.',
    flags: ['json'],
    examples: ['doctor'],
  },
  completion: {
    group: 'The environment',
    summary: 'Print a completion script',
    details: 'Prints a completion script for the named shell, or else for $SHELL.',
    operands: { usage: '[bash|zsh|fish]', are: SHELLS, most: 1 },
    flags: [],
    examples: ['completion fish > ~/.config/fish/completions/envshim.fish'],
  },
  add: {
    group: 'The links',
    summary: 'Create shims and record them in the manifest',
    details:
      "Without --dir, a shim goes in a folder that comes before its target on PATH, and a desktop's in /usr/local/bin. Where that needs root, envshim asks and then uses sudo.",
    operands: { usage: 'NAME...', are: 'program', least: 1 },
    flags: ['dir', 'manifest', 'on-conflict', 'yes', 'dry-run', 'json'],
    examples: ['add sway', 'add bash zsh --dir ~/.local/bin'],
  },
  remove: {
    group: 'The links',
    summary: 'Remove shims and their manifest entries',
    details: 'Removes shims, hand-made ones too, and nothing else. Run it with --all before you uninstall envshim.',
    operands: { usage: '[NAME...]', are: 'program' },
    flags: ['all', 'manifest', 'yes', 'dry-run', 'json'],
    examples: ['remove sway', 'remove --all'],
  },
  status: {
    group: 'The links',
    summary: 'List every shim and link with its state',
    details:
      'Each is ok, missing, wrong, shadowed or without target, and a copy may be outdated or edited. Links made from other manifests count too. The exit status is 1 unless all are ok.',
    flags: ['manifest', 'json'],
    examples: ['status'],
  },
  sync: {
    group: 'The links',
    summary: 'Make this machine match the manifest',
    details:
      'Creates the shims, links and copies that the manifest lists, runs its hooks, and refreshes the launcher copies after an upgrade. With names, it does only those groups and what they need. It lists what it changes, and counts the rest.',
    operands: { usage: '[GROUP...]', are: 'text' },
    flags: ['manifest', 'from', 'into', 'prune', 'clean', 'on-conflict', 'yes', 'dry-run', 'json'],
    examples: [
      'sync --from https://example.org/dotfiles.git',
      'sync --manifest ~/dotfiles',
      'sync sway fonts',
      'sync --prune --dry-run',
    ],
  },
  diff: {
    group: 'The links',
    summary: 'Show how files differ from their sources',
    details:
      "Prints a unified diff of each copy, and of each file in a link's way, against its source. The exit status is 1 if there is any.",
    operands: { usage: '[PATH...]', are: 'file' },
    flags: ['manifest', 'json'],
    examples: ['diff', 'diff ~/.config/mimeapps.list'],
  },
  adopt: {
    group: 'The links',
    summary: 'Move a file into the repository, and link it back',
    details:
      'Moves a file or folder into the folder of the manifest, links it back and lists it, unless an "each" entry covers it. For a listed copy, it takes the edits back into the source. If the source has changed too, or the file is only in the way of a listed link or copy, that needs --yes.',
    operands: { usage: 'PATH...', are: 'file', least: 1 },
    flags: ['manifest', 'on-conflict', 'yes', 'dry-run', 'json'],
    examples: ['adopt ~/.vimrc ~/.config/nvim', 'adopt ~/.gitconfig --manifest ~/dotfiles --dry-run'],
  },
  restore: {
    group: 'The links',
    summary: 'Undo a setup, add, remove, sync or adopt',
    details:
      'Undoes the last run, or the one with this number, and puts its backups back. It also serves after a run was killed.',
    operands: { usage: '[ID]', are: 'text', most: 1 },
    flags: ['list', 'on-conflict', 'yes', 'dry-run', 'json'],
    examples: ['restore', 'restore --list'],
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
