// What the checks ask of the user's files. Each answer takes one pass, however often it is looked into.

import { parseEnvSyntax } from '../../launch/config/env-syntax.ts';
import type { TextFile } from '../../launch/config/text-file.ts';
import type { ShellFile } from '../../shell/files.ts';
import type { PlacedAssignment } from '../../shell/reader/read.ts';
import type { Command, Piece, Span, Statement, Word } from '../../shell/reader/tree.ts';
import { linesOf, programOf, splitAssignment } from '../../shell/reader/words.ts';

/** A script may hand its variables over through these, and set none itself. */
const PASSES_ON = /^(echo|print|printf|env|printenv|exec|eval)$/;
const TEST = /^(\[\[?|test)$/;

/** A line that gives a variable its value. */
export interface Setter {
  file: string;
  line: number;
  name: string;
  /** The value as it is written. */
  written: string;
}

export interface ShellSetter extends Setter {
  pieces: Piece[];
  /** Nothing in its own command exports, declares or prints it. */
  isBare: boolean;
}

export function shellSetters({ path: file, assignments, commands }: ShellFile): ShellSetter[] {
  const setter = (name: string, line: number, value: Word[], isBare = false): ShellSetter => {
    const pieces = value.flatMap((word, at): Piece[] => [{ kind: 'text', text: at ? ' ' : '' }, ...word.pieces]);
    const written = value.map(({ text }) => text).join(' ');
    return { file, line, name, written, pieces: pieces.filter(({ text }) => text), isBare };
  };
  const assigned = assignments
    .filter(({ operation, scope, command }) => operation !== 'export' && (scope !== 'command' || passesOn(command)))
    .map((each) => setter(each.name, each.line, each.value, isBare(each)));
  const printed = commands.flatMap(printedBy).flatMap((word) => {
    const found = splitAssignment(word);
    return found ? setter(found.name, word.line, [found.value]) : [];
  });
  return [...assigned, ...printed].sort((one, other) => one.line - other.line);
}

export function envSetters({ path: file, text }: TextFile): Setter[] {
  return parseEnvSyntax(text).flatMap((statement) => {
    if ('cause' in statement) return [];
    const { line, name, quote, raw } = statement;
    return { file, line, name, written: quote + raw + quote };
  });
}

/** Of a script in another language, one can only tell where it spells out `NAME=`. */
export function printingLines({ path: file, text }: TextFile): Setter[] {
  return text.split('\n').flatMap((content, index) => {
    const [, name, written = ''] = /^[^#]*?\b(\w+)=(.*)/.exec(content) ?? [];
    return name ? { file, line: index + 1, name, written } : [];
  });
}

/** The code without its comments, and for each part whether it asks about what it names. */
export function passagesOf(statements: readonly Statement[]): { text: string; isTest: boolean }[] {
  const passages = (spans: readonly Pick<Span, 'text'>[], isTest = false) =>
    spans.map(({ text }) => ({ text, isTest }));
  return statements.flatMap((statement) => {
    const targets = passages(statement.redirects?.map(({ target }) => target) ?? []);
    if (statement.kind === 'command')
      return [...passages([statement], TEST.test(programOf(statement) ?? '')), ...targets];
    if (statement.kind === 'unknown') return passages([statement], true);
    const { kind, name = '', words, branches } = statement;
    const inside = branches.flatMap(({ test, patterns, body }) => [
      ...passages(patterns),
      ...passagesOf([...test, ...body]),
    ]);
    return [...passages([{ text: name }, ...words], kind === 'case'), ...targets, ...inside];
  });
}

export function namesIn(text: string): string[] {
  return text.match(/\w+/g) ?? [];
}

function passesOn(command: Command): boolean {
  return PASSES_ON.test(programOf(command) ?? '');
}

function printedBy(command: Command): Word[] {
  const documents = command.redirects.filter(({ operator }) => /^<<-?$/.test(operator));
  return [...(passesOn(command) ? command.words : []), ...documents.flatMap(({ target }) => linesOf(target))];
}

function isBare({ isExported, operation, scope, value, command }: PlacedAssignment): boolean {
  const isAlone = command.words.length === 0 || programOf(command) === 'set';
  return isAlone && !isExported && operation !== 'default' && scope !== 'universal' && value.length > 0;
}
