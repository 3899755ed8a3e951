// The text of --help. The man page and the manual describe commands and flags with the same pieces.

import { COMMANDS, FLAGS, GROUPS, type Listed, summaryOf, synopsis } from './catalogue.ts';

const WIDTH = 80;

type Row = readonly [term: string, meaning: string];

export const SECTIONS = GROUPS.map((title) => ({ title, commands: COMMANDS.filter(({ group }) => group === title) }));

/** Each command is shown by its first example. */
export function overview(): string[] {
  const rowOf = ({ examples, summary }: Listed): Row => [Object.keys(examples)[0] ?? '', summary];
  const width = widestTerm(COMMANDS.map(rowOf));
  return [
    'Usage: envshim COMMAND [ARG...]',
    '',
    'One place for the environment variables of your shells, desktop and services.',
    'New here? Run "envshim setup", and then "envshim migrate".',
    ...SECTIONS.flatMap(({ title, commands }) => ['', `${title}:`, ...columns(commands.map(rowOf), width)]),
    '',
    'For the flags of a command and more examples, run "envshim COMMAND --help".',
    'For the version, run "envshim --version".',
  ];
}

export function commandHelp(command: Listed): string[] {
  const flags = flagRows(command);
  return [
    `Usage: envshim ${usage(command)}`,
    '',
    `${command.summary}.`,
    '',
    ...wrap(command.details, WIDTH),
    '',
    'Examples:',
    ...Object.entries(command.examples).flatMap(([words, purpose]) => [`  envshim ${words}`, `      ${purpose}.`]),
    ...(flags.length > 0 ? ['', 'Flags:', ...columns(flags, widestTerm(flags))] : []),
  ];
}

export function usage(command: Listed): string {
  return `${synopsis(command)}${command.flags.length > 0 ? ' [FLAG...]' : ''}`;
}

export function flagRows(command: Listed): Row[] {
  return command.flags.map((name) => {
    const { takes, placeholder } = FLAGS[name];
    const choices = typeof takes === 'object' ? ` (${takes.slice(0, -1).join(', ')} or ${takes.at(-1)})` : '';
    return [placeholder ? `--${name} ${placeholder}` : `--${name}`, summaryOf(name, command) + choices];
  });
}

export function wrap(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S+`, 'g')) ?? [];
}

function widestTerm(rows: readonly Row[]): number {
  return Math.max(...rows.map(([term]) => term.length));
}

function columns(rows: readonly Row[], width: number): string[] {
  return rows.flatMap(([term, meaning]) =>
    wrap(meaning, WIDTH - width - 4).map((line, index) => `  ${(index === 0 ? term : '').padEnd(width)}  ${line}`),
  );
}
