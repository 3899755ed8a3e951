// The comments that belong to a statement, and move with it.

import type { Bytes } from '../../launch/base/system.ts';
import type { Span } from '../../shell/reader/tree.ts';
import { type Cut, matchAt } from './cut.ts';

/** Not the first line of a script, a setting of ours or of an editor's, or the end of another part. */
const PLAIN_COMMENT = /^[ \t]*#(?!!|\s*(envshim|vim?|shellcheck|VERSION)\b|.*(-\*-|<<<|\bend\s*$))/i;
const END_MARK = /#.*\bend[ \t]*(\n|$)/iy;
/** A comment, a blank line, the end of a block, or the hook's line. */
const END_OF_PARAGRAPH = /[ \t]*(#|\r?\n|$|;;|(fi|done|esac|else|elif|end|\})(?![^\s;]))|.*# added by envshim/y;

/** The comment lines right above the line that starts with this statement. */
export function commentsAbove(text: Bytes, start: number): Bytes {
  const lineStart = text.lastIndexOf('\n', start - 1) + 1;
  if (!/^[ \t]*$/.test(text.slice(lineStart, start))) return '';
  let from = lineStart;
  while (from > 0) {
    const above = from < 2 ? 0 : text.lastIndexOf('\n', from - 2) + 1;
    if (!PLAIN_COMMENT.test(text.slice(above, from))) break;
    from = above;
  }
  return text.slice(from, lineStart);
}

export function commentBehind(text: Bytes, { end }: Span): Bytes {
  return matchAt(/[ \t]*;?[ \t]+#.*/y, text, end)?.replace(/^[ \t]*;/, '') ?? '';
}

/**
 * Where a whole paragraph goes, so does its heading if that has moved, and one of the blank lines around it.
 * A comment above a block of several lines is about that block, whatever follows.
 */
export function withHeadings(text: Bytes, cuts: readonly Cut[], moved: readonly Span[]): Cut[] {
  const runs: Cut[] = [];
  const widen = (run: Cut): void => {
    const headed = moved.filter(({ start }) => start === run.first);
    const heading = headed.length > 0 ? commentsAbove(text, run.first ?? 0) : '';
    if (heading) run.end += matchAt(END_MARK, text, run.end)?.length ?? 0;
    const isBlock = headed.some(({ line, lastLine }) => lastLine > line);
    if (isBlock || matchAt(END_OF_PARAGRAPH, text, run.end) !== undefined) run.start -= heading.length;
  };
  for (const cut of cuts) {
    const last = runs.at(-1);
    if (last?.first !== undefined && cut.first !== undefined && last.end === cut.start) last.end = cut.end;
    else runs.push({ ...cut });
  }
  let gapStart = 0;
  for (const [at, run] of runs.entries()) {
    if (run.first === undefined) continue;
    widen(run);
    if (runs[at - 1]?.end !== run.start) gapStart = run.start;
    if ((gapStart === 0 || text.startsWith('\n\n', gapStart - 2)) && text[run.end] === '\n') run.end++;
  }
  return runs;
}
