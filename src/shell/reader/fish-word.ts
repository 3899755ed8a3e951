import { CONTROLS } from '../../launch/config/shell-word.ts';
import type { Piece, SpanOf, Statement, Word } from './tree.ts';

export class Unreadable extends Error {}

export interface Cursor {
  at: number;
  readonly text: string;
  readonly spanOf: SpanOf;
  take(pattern: RegExp): string | undefined;
  list(): Statement[];
}

const PLAIN = /(?:[^\s;&|<>()'"$\\*{]|&(?=\w))+/y;
const BRACES = /\{(?:[^{}]|\{[^{}]*\})*\}/y;

/** Undefined if no word starts at the cursor. */
export function readFishWord(cursor: Cursor): Word | undefined {
  const start = cursor.at;
  const pieces: Piece[] = [];
  const tilde = cursor.take(/~[\w.-]*/y);
  if (tilde) pieces.push({ kind: tilde === '~' ? 'home' : 'unknown', text: tilde });
  for (let more = unquoted(cursor); more; more = unquoted(cursor)) pieces.push(...more);
  return cursor.at > start ? { ...cursor.spanOf(start, cursor.at), pieces } : undefined;
}

function unquoted(cursor: Cursor): Piece[] | undefined {
  const plain = cursor.take(PLAIN);
  if (plain) return [{ kind: 'text', text: plain }];
  const single = cursor.take(/'(?:[^'\\]|\\.)*'/sy);
  if (single) return [{ kind: 'text', text: single.slice(1, -1).replace(/\\(['\\])/g, '$1') }];
  if (cursor.take(/"/y)) return doubleQuoted(cursor);
  const escaped = cursor.take(/\\./sy);
  if (escaped) return [unescaped(escaped)];
  const pattern = cursor.take(/\*+/y) ?? cursor.take(BRACES);
  if (pattern) return [inBraces(pattern)];
  const piece = substitution(cursor, /\$?\(/y) ?? variable(cursor, false);
  if (!piece && cursor.take(/['{$\\]/y)) throw new Unreadable();
  return piece && [piece];
}

function doubleQuoted(cursor: Cursor): Piece[] {
  const pieces: Piece[] = [];
  while (!cursor.take(/"/y)) {
    const text = cursor.take(/(?:[^"$\\]|\\.)+/sy)?.replace(/\\(?:\n|(["$\\]))/g, '$1');
    const piece: Piece | undefined =
      text === undefined ? (substitution(cursor, /\$\(/y) ?? variable(cursor, true)) : { kind: 'text', text };
    if (!piece) throw new Unreadable();
    pieces.push(piece);
  }
  return pieces;
}

/** An escape by number is left to fish. */
function unescaped(text: string): Piece {
  const letter = text.slice(1);
  if (/[xXuUc0-7]/.test(letter)) return { kind: 'unknown', text };
  return { kind: 'text', text: letter === '\n' ? '' : letter === 'E' ? letter : (CONTROLS[letter] ?? letter) };
}

function inBraces(text: string): Piece {
  const name = /^\{\$(\w+)\}$/.exec(text)?.[1];
  if (name) return { kind: 'variable', text, name, isQuoted: false };
  return { kind: /["'$(]/.test(text) ? 'unknown' : 'pattern', text };
}

function substitution(cursor: Cursor, opening: RegExp): Piece | undefined {
  const start = cursor.at;
  if (!cursor.take(opening)) return undefined;
  const body = cursor.list();
  if (!cursor.take(/\)(\[[^\]\n]*\])?/y)) throw new Unreadable();
  return { kind: 'command', text: cursor.text.slice(start, cursor.at), body };
}

function variable(cursor: Cursor, isQuoted: boolean): Piece | undefined {
  const text = cursor.take(/\$+\w+(\[[^\]\n]*\])*/y);
  if (!text) return undefined;
  return /^\$\w+$/.test(text) ? { kind: 'variable', text, name: text.slice(1), isQuoted } : { kind: 'unknown', text };
}
