// What assignments and files do to variables, as far as reading tells.

import { mentions } from '../launch/config/words.ts';
import { places } from '../user/places.ts';
import { type ShellFile, withSourced } from './files.ts';
import { type ShellCode, wordsOf } from './reader/read.ts';
import type { Assignment, Span, Word } from './reader/tree.ts';
import { expandPieces, type LookUp, namesRead } from './reader/words.ts';

/** Whether it sets or removes the whole variable, with no regard for the old value. */
export function discardsValue({ name, text, operation, value, isList, scope }: Assignment): boolean {
  // zsh's `path` is PATH, while `fish_user_paths` is only a part of it.
  const spellings = isList ? [name, name.toLowerCase()] : [name];
  if (scope !== 'shell' || !mentions(text.toUpperCase(), name.toUpperCase())) return false;
  if (operation !== 'set') return operation === 'unset';
  const read = value.flatMap(({ pieces }) => namesRead(pieces));
  return (isList || value.length > 0) && !read.some((each) => spellings.includes(each));
}

/** What `lookUp` cannot tell stays as it is written. */
export function roughValue({ name, value }: Pick<Assignment, 'name' | 'value'>, lookUp?: LookUp): string {
  return value.map((word) => roughText(word, lookUp)).join(name.endsWith('PATH') ? ':' : ' ');
}

/** The folders that are named in those of these profiles, and of the files that they source, which set the list. */
export function foldersAdded(profiles: readonly string[], list: string): Set<string> {
  const setting = readAtLogin(profiles).filter(({ assignments }) => assignments.some(({ name }) => name === list));
  const words = setting.flatMap((file) => [...allWords(file), ...file.assignments.flatMap(({ value }) => value)]);
  const entries = words.flatMap((word) => roughText(word, () => null).split(/[:=]/));
  return new Set(entries.map((entry) => entry.replace(/(?<=.)\/$/, '')));
}

/** A .bashrc returns early unless the shell is interactive. */
export function readAtLogin(profiles: readonly string[]): ShellFile[] {
  return withSourced(profiles).filter(({ path }) => !path.endsWith('bashrc'));
}

/** The text without its comments and keywords. What cannot be parsed counts whole, as it may be another language. */
export function meaningfulSpans(code: ShellCode): Span[] {
  return [...code.assignments, ...allWords(code), ...code.statements.filter(({ kind }) => kind === 'unknown')];
}

function allWords({ commands }: ShellCode): Word[] {
  const blocks = new Set(commands.flatMap((command) => command.blocks));
  return [...commands.flatMap(wordsOf), ...[...blocks].flatMap(({ words }) => words)];
}

function roughText({ pieces }: Word, lookUp?: LookUp): string {
  const withHome: LookUp = (name) => (name === 'HOME' ? places().home : lookUp?.(name));
  return pieces.map((piece) => expandPieces([piece], withHome) ?? piece.text).join('');
}
