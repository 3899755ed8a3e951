// The line that has last set a variable in a real login and a real terminal.

import { basename } from 'node:path';
import { entriesBeyond, extendsValue } from '../../launch/session/lists.ts';
import { accountShell } from '../../machine/accounts.ts';
import type { Change } from '../../shell/observe/trace.ts';
import type { Line } from '../setting-lines.ts';
import { isHookLine, type Start, textAt, tryLoginAndTerminal } from '../trials.ts';
import { placeOf } from './sentence.ts';

export type ShownLine = Pick<Line, 'file' | 'line' | 'text'>;

export interface Traced {
  way: Start['way'];
  value: string | null;
  /** The last line that set or removed it, envshim's own aside. */
  line: ShownLine | null;
  /** Whose value the shell ends with. With `both`, the one has built on the other. */
  winner: 'files' | 'line' | 'both' | null;
  failure: string | null;
  message: string;
}

interface Showing {
  showText(text: string): string;
  showLine(line: ShownLine): ShownLine;
}

export async function traceName(name: string, { showText, showLine }: Showing): Promise<Traced[]> {
  const starts = await tryLoginAndTerminal([name]);
  return starts.map((start, at) => {
    const { way, variables, failure = null } = start;
    const history = start.changes.get(name) ?? [];
    const value = variables?.[name];
    const theirs = history.findLast((change) => !isHookLine(change));
    const sinceLogin = starts.slice(0, at + 1).flatMap(({ changes }) => changes.get(name) ?? []);
    const winner = failure ? null : winnerOf(name, start, theirs, sinceLogin.findLast(isHookLine));
    const shownValue = value === undefined ? null : showText(value);
    const has = shownValue === null ? `has no ${name}` : `has ${name}=${shownValue || '""'}`;
    return {
      way,
      value: shownValue,
      line: theirs ? showLine({ file: theirs.file, line: theirs.line, text: textAt(theirs) }) : null,
      winner,
      failure,
      message: failure ?? `A ${way} of ${basename(accountShell())} ${has}${cause(name, start, theirs, winner)}.`,
    };
  });
}

function winnerOf(name: string, { changes, variables }: Start, theirs?: Change, ours?: Change): Traced['winner'] {
  const history = changes.get(name) ?? [];
  const value = variables?.[name] ?? null;
  if (!theirs) return history.length > 0 ? 'files' : null;
  const holds = (change: Change | undefined): boolean =>
    !!change?.value &&
    (extendsValue(value ?? '', change.value) || entriesBeyond(change.value, value ?? '').length === 0);
  const isLast = theirs === history.at(-1);
  if (isLast && (theirs.value === undefined || theirs.value === value)) return holds(ours) ? 'both' : 'line';
  if (isLast || !ours) return null;
  return holds(theirs) ? 'both' : 'files';
}

function cause(name: string, start: Start, theirs: Change | undefined, winner: Traced['winner']): string {
  const value = start.variables?.[name];
  if (!theirs) {
    if (winner) return ", from envshim's files";
    if (value !== start.inherited[name]) return ', and no line was seen to change it';
    return value === undefined ? '' : `, which it inherits${start.way === 'terminal' ? ' from the login' : ''}`;
  }
  const line = `${placeOf(theirs)} ${theirs.value === null ? 'removes' : 'sets'} it`;
  if (winner === 'files') return `: ${line}, but envshim's files have the last word`;
  if (winner === 'both') return `: ${line} last, and what envshim's files give is kept`;
  if (winner === 'line') return `: ${line} last`;
  return `: ${line}, but ${value === undefined ? 'it is not exported' : 'something that was not seen changes it later'}`;
}
