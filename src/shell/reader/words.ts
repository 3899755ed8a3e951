import type { Command, Piece, Word } from './tree.ts';

/** Undefined for a name whose value is not known; null for one that is known to be unset. */
export type LookUp = (name: string) => string | null | undefined;

/** The word without its quotes, if nothing in it is expanded. */
export function literalOf(word: Word | undefined): string | undefined {
  return word?.pieces.every(({ kind }) => kind === 'text') ? textOf(word.pieces) : undefined;
}

/** The word without its quotes, and with its expansions as they are written. */
export function textOf(pieces: readonly Piece[]): string {
  return pieces.map(({ text }) => text).join('');
}

/** Undefined for plain assignments, and where the name is computed. */
export function programOf({ words: [first] }: Command): string | undefined {
  return literalOf(first);
}

/** What the pieces come to, with patterns left as they are. Undefined where only a running shell can tell. */
export function expandPieces(pieces: readonly Piece[], lookUp: LookUp): string | undefined {
  const parts = pieces.map((piece) => expandPiece(piece, lookUp));
  return parts.includes(undefined) ? undefined : parts.join('');
}

function expandPiece(piece: Piece, lookUp: LookUp): string | undefined {
  if (piece.kind === 'home') return lookUp('HOME') ?? undefined;
  if (piece.kind !== 'variable') return piece.kind === 'text' || piece.kind === 'pattern' ? piece.text : undefined;
  const { name, operator, other = [] } = piece;
  const value = lookUp(name);
  if (value === undefined) return undefined;
  if (!operator) return value ?? '';
  const isSet = operator.startsWith(':') ? Boolean(value) : value !== null;
  return operator.endsWith('+') === isSet ? expandPieces(other, lookUp) : (value ?? '');
}

/** The pieces, and those in their defaults. */
export function allPieces(pieces: readonly Piece[]): Piece[] {
  return pieces.flatMap((piece) => (piece.kind === 'variable' ? [piece, ...allPieces(piece.other ?? [])] : piece));
}

/** The variables that the pieces read. In a command or an unknown expansion, any that may be one counts. */
export function namesRead(pieces: readonly Piece[]): string[] {
  return allPieces(pieces).flatMap((piece) => {
    if (piece.kind === 'variable') return piece.name;
    if (piece.kind === 'unknown') return piece.text.match(/[A-Za-z_]\w*/g) ?? [];
    const references = piece.kind === 'command' ? piece.text.matchAll(/\$\{?[#!+]?(?:\([^)]*\))?([A-Za-z_]\w*)/g) : [];
    return [...references].map(([, name = '']) => name);
  });
}

/** Each line of a here-document as a word of its own. */
export function linesOf(document: Word): Word[] {
  const lines: Piece[][] = [[]];
  for (const piece of document.pieces)
    for (const [at, text] of piece.text.split('\n').entries()) {
      if (at > 0) lines.push([]);
      if (piece.kind === 'text' || at === 0) lines.at(-1)?.push({ ...piece, text });
    }
  return lines.map((pieces, at) => {
    const line = document.line + at;
    return { ...document, line, lastLine: line, text: textOf(pieces), pieces };
  });
}

/** The word from its `count`th character of text on, as for the value in `"NAME=value"`. */
function withoutStart(word: Word, count: number): Word {
  let left = count;
  const pieces = word.pieces.flatMap((piece): Piece[] => {
    const cut = piece.kind === 'text' ? Math.min(left, piece.text.length) : 0;
    left -= cut;
    return cut === 0 ? [piece] : cut === piece.text.length ? [] : [{ kind: 'text', text: piece.text.slice(cut) }];
  });
  const rest = word.text.slice(word.text.indexOf('=') + 1);
  return { ...word, pieces, text: (/^["']/.exec(word.text)?.[0] ?? '') + rest };
}

/** The name and value of a word such as `"NAME=$value"`. */
export function splitAssignment(word: Word): { name: string; appends: boolean; value: Word } | undefined {
  const expansion = word.pieces.findIndex(({ kind }) => kind !== 'text');
  const [head, name, plus] = /^([A-Za-z_]\w*)(\+?)=/.exec(textOf(word.pieces.slice(0, expansion >>> 0))) ?? [];
  return head && name ? { name, appends: plus === '+', value: withoutStart(word, head.length) } : undefined;
}
