// The lines of a shell file that are about a variable.

import { toText } from '../hosts/node/bytes.ts';
import { directoryOf } from '../launch/base/paths.ts';
import type { Configuration } from '../launch/config/configuration.ts';
import { watchedFiles } from '../launch/config/watch.ts';
import type { Context } from '../launch/report/context.ts';
import { meaningfulSpans } from '../shell/effects.ts';
import { type ShellFile, shellFile } from '../shell/files.ts';
import type { PlacedAssignment } from '../shell/reader/read.ts';
import { groupBy } from '../user/collections.ts';
import { shown } from '../user/places.ts';

const PAIR = /(?:(?<![\w$.\\-])|(?<=\\[n0]))([A-Za-z_][\w.-]*)=/g;

export interface Line {
  file: string;
  line: number;
  /** From where the statement about the variable begins. */
  text: string;
  /** In a shell file, what the line does to the variable. */
  shell?: { file: ShellFile; assignments: PlacedAssignment[] };
}

/** The lines that assign, export or unset the variable. */
export function linesSetting(name: string, file: ShellFile): Line[] {
  const own = file.assignments.filter((each) => each.name === name);
  return [...groupBy(own, ({ line }) => line)].map(([line, assignments]) => {
    const [{ command, start }] = assignments;
    const isFirst = command.line === line && command.assignments[0]?.start === start;
    const text = restOfLine(file.text, isFirst ? command.start : start);
    return { file: file.path, line, text, shell: { file, assignments } };
  });
}

/** A script also gives a variable by printing `NAME=value`. */
export function linesGiving(name: string, file: ShellFile): Line[] {
  const printing = pairsIn(file)
    .filter((pair) => pair.name === name)
    .map(({ line, start }) => ({ file: file.path, line, text: restOfLine(file.text, start) }));
  const byLine = new Map([...printing.toReversed(), ...linesSetting(name, file)].map((each) => [each.line, each]));
  return [...byLine.values()].sort((one, other) => one.line - other.line);
}

const knownNames = new WeakMap<ShellFile, Set<string>>();

/** The names that a script sets or may print. */
export function namesGiven(file: ShellFile | undefined): Set<string> {
  if (!file) return new Set();
  const names = knownNames.get(file) ?? new Set([...file.assignments, ...pairsIn(file)].map(({ name }) => name));
  knownNames.set(file, names);
  return names;
}

const knownScripts = new WeakMap<object, ShellFile>();

/** As the load has read it, which may be a draft. */
export function scriptOf({ script }: Configuration): ShellFile | undefined {
  if (!script) return undefined;
  if (!knownScripts.has(script)) knownScripts.set(script, shellFile(toText(script.path), toText(script.text)));
  return knownScripts.get(script);
}

export function watchedPaths(context: Context, { script, settings }: Configuration): string[] {
  if (!script) return [];
  return settings.watch.flatMap((each) => watchedFiles(context, directoryOf(script.path), each)).map(toText);
}

/** One for each file whose lines may be missing from an answer. */
export function notesOnUnread(files: readonly ShellFile[]): string[] {
  return files.flatMap(({ path, problem }) => (problem ? `${shown(path)} was not read in full: ${problem}` : []));
}

/** Each `NAME=` in a word, a here-document or another language's text. */
function pairsIn(file: ShellFile): { name: string; line: number; start: number }[] {
  return meaningfulSpans(file).flatMap((span) => {
    let next = span.start;
    return span.text.split('\n').flatMap((text, index) => {
      const start = next;
      next += text.length + 1;
      const pairs = /^\s*#/.test(text) ? [] : [...text.matchAll(PAIR)];
      return pairs.map(({ 1: name = '', index: at }) => ({ name, line: span.line + index, start: start + at }));
    });
  });
}

function restOfLine(text: string, start: number): string {
  const end = text.indexOf('\n', start);
  return text.slice(start, end < 0 ? undefined : end).trim();
}
