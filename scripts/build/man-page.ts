import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import metadata from '../../package.json' with { type: 'json' };
import type { Listed } from '../../src/cli/catalogue.ts';
import { flagRows, SECTIONS, usage } from '../../src/cli/help.ts';

/** The template, with the commands and their flags filled in from the catalogue. */
export function manPage(): string {
  const sections = SECTIONS.flatMap(({ title, commands }) => [`.SS ${title}`, ...commands.flatMap(entry)]);
  return readFileSync(join(import.meta.dirname, 'envshim.1.in'), 'utf8')
    .replace('@VERSION@', metadata.version)
    .replace('@COMMANDS@', () => sections.join('\n'));
}

function entry(command: Listed): string[] {
  return [
    '.TP',
    `.B ${roff(usage(command))}`,
    `${roff(command.summary)}.`,
    '.IP',
    roff(command.details),
    '.RS',
    ...flagRows(command).flatMap(([flag, summary]) => ['.TP', `.B ${roff(flag)}`, `${roff(summary)}.`]),
    '.PP',
    '.nf',
    ...Object.entries(command.examples).flatMap(([words, purpose]) => [`# ${roff(purpose)}`, `envshim ${roff(words)}`]),
    '.fi',
    '.RE',
  ];
}

function roff(text: string): string {
  return text.replaceAll('-', '\\-').replaceAll('~', '\\(ti').replaceAll('"', '\\(dq');
}
