// Takes statements out of shell text, and leaves every other character.

import type { Bytes } from '../../launch/base/system.ts';
import type { Span, Statement, Syntax } from '../../shell/reader/tree.ts';

/** Glue, such as `continue`, goes with `either`: it is gone if all else in its block is. Undefined looks inside. */
export type Verdict = (node: Span) => 'goes' | 'stays' | 'either' | undefined;

export interface Cut {
  start: number;
  end: number;
  /** What takes its place. */
  text?: Bytes;
  /** Where the first statement in it starts, if whole lines go. */
  first?: number;
}

/** A block that is now empty goes with its lines, and a branch that is gets a command that does nothing. */
export function cutsIn(text: Bytes, statements: readonly Statement[], syntax: Syntax, verdict: Verdict): Cut[] {
  const sumOf = (verdicts: readonly ReturnType<Verdict>[]): ReturnType<Verdict> =>
    verdicts.every((each) => each === 'goes' || each === 'either')
      ? verdicts.includes('goes')
        ? 'goes'
        : 'either'
      : undefined;
  const judge = (statement: Statement): ReturnType<Verdict> => {
    const own = verdict(statement);
    if (own) return own;
    if (statement.kind === 'command')
      return sumOf(statement.assignments.flatMap((each) => verdict(each) ?? [])) === 'goes' ? 'goes' : undefined;
    const inner = statement.branches.flatMap(({ body }) => body);
    return sumOf((statement.kind === 'chain' ? inner.slice(-1) : inner).map(judge));
  };

  const inList = (list: readonly Statement[], mustHoldOne: boolean): Cut[] => {
    const verdicts = list.map(judge);
    const [first] = list;
    const gone = list.filter((_, at) => verdicts[at] === 'goes');
    const staying = list.filter((_, at) => verdicts[at] === undefined).flatMap(inStatement);
    if (!mustHoldOne || !first || gone.length < list.length) return [...removals(text, gone), ...staying];
    return [{ start: first.start, end: first.end, text: ':' }, ...removals(text, gone.slice(1))];
  };
  const inStatement = (statement: Statement): Cut[] => {
    if (statement.kind !== 'command')
      return statement.branches.flatMap(({ body }) => inList(body, syntax !== 'fish' && statement.kind !== 'case'));
    const words = statement.assignments.filter((each) => verdict(each) === 'goes');
    return words.map(({ start, end }) => ({
      start: Math.max(start - blanksBefore(text, start), statement.start),
      end,
    }));
  };
  return inList(statements, false).sort((one, other) => one.start - other.start);
}

/** The text from `start` to `end`, with the cuts made. */
export function withCuts(text: Bytes, cuts: readonly Cut[], start = 0, end = text.length): Bytes {
  let at = start;
  let result = '';
  for (const cut of cuts) {
    result += text.slice(at, Math.max(cut.start, at)) + (cut.text ?? '');
    at = Math.max(cut.end, at);
  }
  return result + text.slice(at, end);
}

function removals(text: Bytes, gone: readonly Span[]): Cut[] {
  const runs: Cut[] = [];
  for (const { start, end } of gone) {
    const last = runs.at(-1);
    if (last && /^[ \t;]*$/.test(text.slice(last.end, start))) last.end = end;
    else runs.push({ start, end });
  }
  return runs.map(({ start, end }) => {
    const lineStart = text.lastIndexOf('\n', start - 1) + 1;
    const rest = matchAt(/[ \t]*;?[ \t]*(#.*)?(\r?\n|$)/y, text, end);
    if (rest !== undefined && /^[ \t]*$/.test(text.slice(lineStart, start)))
      return { start: lineStart, end: end + rest.length, first: start };
    return { start, end: end + (matchAt(/[ \t]*;(?![;&])[ \t]*/y, text, end)?.length ?? 0) };
  });
}

export function matchAt(pattern: RegExp, text: Bytes, at: number): Bytes | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

function blanksBefore(text: Bytes, end: number): number {
  let start = end;
  while (/[ \t]/.test(text.charAt(start - 1)) || text.startsWith('\\\n', start - 2))
    start -= text[start - 1] === '\n' ? 2 : 1;
  return end - start;
}
