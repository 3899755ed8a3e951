import type { Directories } from '../base/directories.ts';
import { abbreviate } from '../base/paths.ts';
import type { Bytes } from '../base/system.ts';

/** Something that went wrong. No part of it may hold a variable's value. */
export interface Problem {
  /** The file at fault, or else the variable or program. */
  file: Bytes;
  line?: number;
  cause: Bytes;
  /** How the target starts all the same: the end of "starting sway …". */
  starting?: string;
  remedy?: Bytes;
  /** The step as a whole failed, not just a part of it. */
  fatal?: boolean;
}

export type Fault = Pick<Problem, 'cause' | 'remedy'>;

export const LONGEST_LIST = 5;
const LONGEST_WORD = 60;

/** One line, without the `envshim: ` that goes before it on stderr. */
export function describeProblem(
  problem: Problem,
  { target, directories }: { target: Bytes; directories: Directories },
): Bytes {
  const place = abbreviate(problem.file, directories.home) + (problem.line ? `:${problem.line}` : '');
  const outcome = problem.starting ? `; ${target ? `starting ${target}` : 'going on'} ${problem.starting}` : '';
  const remedy = problem.remedy ? ` (${problem.remedy})` : '';
  return withoutControls(`${place}: ${problem.cause}${outcome}${remedy}`);
}

/** Keeps a file's or program's name from breaking the line or steering the terminal. */
export function withoutControls(text: Bytes): Bytes {
  return text.replace(/[^ -~\x80-\xff]/g, '?');
}

/** "3, 4 and 9", cut short so that a flood of mistakes still makes one readable line. */
export function listSome(items: readonly (string | number)[]): string {
  const shown = items.slice(0, LONGEST_LIST).map((item) => shorten(String(item)));
  if (items.length > LONGEST_LIST) shown.push(`${items.length - LONGEST_LIST} more`);
  const last = shown.pop() ?? '';
  return shown.length > 0 ? `${shown.join(', ')} and ${last}` : last;
}

export function shorten(word: string): string {
  return word.length > LONGEST_WORD ? `${word.slice(0, LONGEST_WORD)}...` : word;
}
