import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMMANDS, FLAGS, type FlagName, synopsis } from '../../src/cli/catalogue.ts';

/** The template, with the commands and flags filled in from the catalogue. */
export function manPage(): string {
  const commands = COMMANDS.flatMap((command) => [
    '.TP',
    `.B ${roff(synopsis(command))}`,
    roff(command.details),
    ...(command.flags.length > 0
      ? ['.br', `Flags: ${roff(command.flags.map((flag) => `--${flag}`).join(', '))}.`]
      : []),
  ]);
  const flags = Object.entries(FLAGS).flatMap(([name, { summary }]) => [
    '.TP',
    `.B ${roff(spelled(name as FlagName))}`,
    `${roff(summary)}.`,
  ]);
  return readFileSync(join(import.meta.dirname, 'envshim.1.in'), 'utf8')
    .replace('@COMMANDS@', () => commands.join('\n'))
    .replace('@FLAGS@', () => flags.join('\n'));
}

function spelled(name: FlagName): string {
  const { takes } = FLAGS[name];
  return takes ? `--${name} ${typeof takes === 'object' ? takes.join('|') : takes.toUpperCase()}` : `--${name}`;
}

function roff(text: string): string {
  return text.replaceAll('-', '\\-').replaceAll('~', '\\(ti');
}
