import { type CommandName, type Listed, synopsis } from '../../src/cli/catalogue.ts';
import { flagRows, SECTIONS, wrap } from '../../src/cli/help.ts';
import { JSON_SHAPES, type JsonShape, type KeyRow } from './json-keys.ts';

const WIDTH = 120;

const INTRODUCTION = `<!-- Written by "npm run docs" from src/cli/catalogue.ts and scripts/reference. Edit those. -->

# Commands

This page lists every command with its flags, and then [the keys of their JSON](#json). \`envshim COMMAND --help\` and
\`man envshim\` describe the commands too. [Concepts](concepts.md) explains words such as env file, script and shim.

Results go to stdout, and problems to stderr. The exit status is 0 for success, 1 for a problem or a refusal, and 2 for
wrong usage. \`NO_COLOR=1\` turns colours off. The commands that show your variables run your script afresh, whatever
its settings \`once\` and \`cache\` say. Only \`get\` obeys those.

A command asks questions only on a terminal. Answer with the arrow keys, or with \`y\` or \`n\`, and then press Enter.

Two flags mean the same wherever they appear. With \`--dry-run\`, a command says what it would do and changes nothing.
With \`--json\`, it prints its result as JSON.`;

const EXPLAINED_ONCE = ['--dry-run', '--json'];

const JSON_INTRODUCTION = `## JSON

With \`--json\`, a command prints one object. Later releases may add keys, and will keep these. A key that does not apply,
such as the \`remedy\` of a check that is ok, is missing or \`null\`.

A command has the keys of every table that names it. \`[]\` marks a list of objects. \`print --json\` is different: its keys
are the names of your variables.`;

const CHANGING_VARIABLES = '[how your files are changed](what-changes.md#your-variables)';
const SHIMS = '[where shims go](what-changes.md#shims)';
const UNDOING = '[what can be undone](recovery.md#a-command-did-the-wrong-thing)';

const FURTHER_READING: Partial<Record<CommandName, string>> = {
  set: CHANGING_VARIABLES,
  unset: CHANGING_VARIABLES,
  edit: '[the slips that it looks for](diagnosis.md#slips)',
  why: '[how to read the answer](diagnosis.md#why)',
  undo: UNDOING,
  setup: '[what setup writes where](what-changes.md#setup)',
  migrate: '[moving in](moving-in.md)',
  import: '[how each kind of file is read](formats.md#what-import-reads)',
  init: '[your dotfiles](dotfiles.md)',
  doctor: '[the checks](diagnosis.md#doctor)',
  status: '[what counts as a fault](diagnosis.md#status)',
  add: SHIMS,
  remove: SHIMS,
  sync: '[the manifest](manifest.md), and [which one is used](what-changes.md#which-manifest-is-used)',
  adopt: '[where an adopted file goes](what-changes.md#adopted-files)',
  restore: UNDOING,
  run: '[a launch](launch.md)',
  print: '[the formats](formats.md#what-print-writes)',
  hook: '[the hook](session.md#the-hook)',
  publish: '[services](session.md#services)',
};

/** docs/commands.md. */
export function commandsPage(): string {
  const contents = SECTIONS.map(
    ({ title, commands }) => `- ${title}: ${commands.map(({ name }) => `[${name}](#${name})`).join(', ')}`,
  );
  const sections = SECTIONS.flatMap(({ title, commands }) => [`## ${title}`, ...commands.flatMap(describeCommand)]);
  const blocks = [
    INTRODUCTION,
    contents.join('\n'),
    ...sections,
    JSON_INTRODUCTION,
    ...JSON_SHAPES.flatMap(describeShape),
  ];
  return `${blocks.join('\n\n')}\n`;
}

function describeCommand(command: Listed): string[] {
  const { name, details, examples } = command;
  const reading = FURTHER_READING[name];
  const width = Math.max(...Object.keys(examples).map((words) => words.length));
  const lines = Object.entries(examples).map(([words, purpose]) => `envshim ${words.padEnd(width)}  # ${purpose}`);
  const rows = flagRows(command);
  const flags = rows
    .filter(([flag]) => !EXPLAINED_ONCE.includes(flag))
    .map(([flag, meaning]) => `- \`${flag}\`: ${markdown(meaning)}.`);
  return [
    `### ${name}`,
    code(['envshim', synopsis(command), ...rows.map(([flag]) => `[${flag}]`)].join(' ')),
    [...wrap(markdown(details), WIDTH), ...(reading ? [`See ${reading}.`] : [])].join('\n'),
    ['```sh', ...lines, '```'].join('\n'),
    ...(flags.length > 0 ? [flags.join('\n')] : []),
  ];
}

function describeShape({ commands, rows }: JsonShape): string[] {
  return [
    `From ${listed(commands)}:`,
    ['| Key | Meaning | Keys inside |', '| --- | --- | --- |', ...rows.map(keyRow)].join('\n'),
  ];
}

function keyRow([keys, meaning, inner]: KeyRow): string {
  const cell = (names: string): string => names.split(' ').map(code).join(', ');
  return `| ${cell(keys)} | ${meaning} |${inner ? ` ${cell(inner)}` : ''} |`;
}

function listed(names: readonly string[]): string {
  return new Intl.ListFormat('en-GB').format(names.map(code));
}

function code(text: string): string {
  return `\`${text}\``;
}

/** The help has quotes where a page has code, and leaves paths, flags and variables bare. */
function markdown(text: string): string {
  const literal = /eval "[^"]*"|"([^"]*)"|(?<=^| )(?:[~/.$]|--|NAME=|\w+\.(?=\w))[\w./-]*\w/g;
  return text.replace(literal, (whole, quoted?: string) => code(quoted ?? whole));
}
