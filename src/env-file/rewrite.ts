// Changes to the env file's text that leave every other line as its writer made it.

import type { Bytes } from '../launch/base/system.ts';
import { type Assignment, parseEnvSyntax } from '../launch/config/env-syntax.ts';
import { mentions } from '../launch/config/words.ts';
import { Refusal } from '../user/refusal.ts';

const PREFIX = /^([ \t]*)(?:export[ \t]+(?![ \t=]))?/;

export class OpenQuote extends Refusal {}

export function assignmentsIn(text: Bytes): Assignment[] {
  return parseEnvSyntax(text).filter((statement) => 'name' in statement);
}

export function assignmentsOf(text: Bytes, name: Bytes): Assignment[] {
  return assignmentsIn(text).filter((assignment) => assignment.name === name);
}

/** The name's last line gets the value. Its earlier lines go, unless another variable is built from them. */
export function withValue(text: Bytes, name: Bytes, spelled: Bytes): Bytes {
  const statement = `${name}=${spelled}`;
  const all = assignmentsIn(text);
  const own = all.filter((each) => each.name === name);
  const last = own.at(-1);
  if (!last) return withLines(text, `${statement}\n`);

  const lines = text.split('\n');
  const lastUse = all.findLast(
    (each) => each.line < last.line && each.name !== name && mentions(sourceOf(lines, each), name),
  );
  const idle = own.filter((each) => each !== last && each.line > (lastUse?.line ?? 0) && !assignsAnother(each));
  const isRight = meaningOf(statement) === meaningOf(sourceOf(lines, last));
  return replaced(
    text,
    new Map([...idle.map((each) => [each, ''] as const), ...(isRight ? [] : [[last, statement] as const])]),
  );
}

/** As `A=${B:=1}` does. */
export function assignsAnother({ name, raw, quote }: Assignment): boolean {
  return quote !== "'" && [...raw.matchAll(/\$\{(\w+):?=/g)].some(([, other]) => other !== name);
}

export function without(text: Bytes, assignments: readonly Assignment[]): Bytes {
  return replaced(text, new Map(assignments.map((each) => [each, ''])));
}

/** Takes one entry, and a colon, out of a list. It tries each cut, and keeps the first that leaves what `isWanted`. */
export function withCut(text: Bytes, old: Assignment, isWanted: (rest: Assignment) => boolean): Bytes {
  const source = sourceOf(text.split('\n'), old);
  const bare = source.slice(0, source.length - trailingComment(source).length).replace(PREFIX, '');
  const statement = [/:[^:"']+/g, /[^:="']+:/g, /:[^:]+/g, /[^:=]+:/g]
    .flatMap((entry) => [...bare.matchAll(entry)])
    .map(({ 0: cut, index }) => bare.slice(0, index) + bare.slice(index + cut.length))
    .find((shorter) => assignmentsOf(shorter, old.name).some(isWanted));
  return statement ? replaced(text, new Map([[old, statement]])) : text;
}

export function withLines(text: Bytes, lines: Bytes): Bytes {
  const ended = text === '' || text.endsWith('\n') ? text : `${text}\n`;
  // A backslash at the very end would take in the first new line.
  const whole = ended + (ended.endsWith('\\\n') ? '\n' : '') + lines;
  return checked(whole, [...assignmentsIn(text), ...assignmentsIn(lines)]);
}

/** The assignments that say just what `statement` does. */
export function assignmentsLike(text: Bytes, statement: Bytes): Assignment[] {
  const wanted = meaningOf(statement);
  return assignmentsIn(text).filter((each) => placeless([each]) === wanted);
}

/** An empty replacement removes the statement, and leaves its comment on a line of its own. */
function replaced(text: Bytes, replacements: ReadonlyMap<Assignment, Bytes>): Bytes {
  const lines = text.split('\n');
  const all = assignmentsIn(text);
  const byPlace = new Map([...replacements].map(([{ line, name }, statement]) => [`${line} ${name}`, statement]));
  const oneForEachLine = new Map([...replacements.keys()].map((old) => [old.line, old]));
  for (const old of [...oneForEachLine.values()].toSorted((one, other) => other.line - one.line)) {
    // Only `unset A B` puts several names on a line.
    const statement = all
      .filter(({ line }) => line === old.line)
      .flatMap(({ line, name }) => (byPlace.get(`${line} ${name}`) ?? `unset ${name}`) || [])
      .join('\n');
    const source = sourceOf(lines, old);
    const [prefix = '', indent = ''] = PREFIX.exec(source) ?? [];
    const comment = trailingComment(source);
    const line = statement
      ? prefix + statement + comment.replace(/^#/, ' #')
      : comment && indent + comment.replace(/^[ \t]+/, '');
    lines.splice(old.line - 1, old.lastLine - old.line + 1, ...(line ? [line] : []));
  }
  const expected = all.flatMap((each) => {
    const statement = byPlace.get(`${each.line} ${each.name}`);
    return statement === undefined ? each : assignmentsIn(statement);
  });
  return checked(lines.join('\n'), expected);
}

function sourceOf(lines: readonly Bytes[], { line, lastLine }: Assignment): Bytes {
  return lines.slice(line - 1, lastLine).join('\n');
}

/** With the blanks before it. It starts at the first `#` that the parser does not miss. */
function trailingComment(source: Bytes): Bytes {
  const meaning = meaningOf(source);
  const start = [...source.matchAll(/[ \t]+#|(?<=["'`;])#/g)].find(
    ({ index }) => meaningOf(source.slice(0, index)) === meaning,
  );
  return start ? source.slice(start.index) : '';
}

/** A stray quote further up can pair with one on a new line, and so change what both mean. */
function checked(text: Bytes, expected: readonly Assignment[]): Bytes {
  if (placeless(assignmentsIn(text)) === placeless(expected)) return text;
  throw new OpenQuote(
    'a quote that never closes would take in other lines, so nothing was changed',
    '"envshim explain" names its line',
  );
}

function meaningOf(source: Bytes): string {
  return placeless(assignmentsIn(source));
}

function placeless(assignments: readonly Assignment[]): string {
  return JSON.stringify(assignments.map((each) => ({ ...each, line: 0, lastLine: 0, isWord: undefined })));
}
