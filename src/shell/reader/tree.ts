// What the reader makes of shell text. The tree is the same for sh, bash, zsh and fish.

/** `sh` stands for bash too. */
export type Syntax = 'sh' | 'zsh' | 'fish';

export interface Span {
  start: number;
  end: number;
  line: number;
  lastLine: number;
  /** As written. */
  text: string;
}

export type Statement = Command | Block;

/** A simple command. `[[ … ]]` and `(( … ))` count as commands of that name. */
export interface Command extends Span {
  kind: 'command';
  /** The program and its arguments, less `builtin`, `not` and the like in front. Empty for plain assignments. */
  words: Word[];
  assignments: Assignment[];
  redirects: Redirect[];
}

export interface Block extends Span {
  /** A `chain` is joined by `&&` and `||`. Pipelines and background jobs are `subshell`s. */
  kind: 'if' | 'case' | 'loop' | 'chain' | 'group' | 'subshell' | 'function' | 'unknown';
  /** A function's name, or a loop's counter. */
  name?: string;
  /** What a `case` looks at, or a loop goes through. */
  words: Word[];
  branches: Branch[];
  redirects?: Redirect[];
}

export interface Branch {
  /** The condition of an `if` or a `while`. */
  test: Statement[];
  /** The patterns of a `case`. */
  patterns: Word[];
  body: Statement[];
}

export interface Redirect {
  operator: string;
  /** For a here-document, its body. */
  target: Word;
}

export interface Word extends Span {
  pieces: Piece[];
}

/** A part of a word. Only `text` has lost its quotes; for the others, `text` is as written. */
export type Piece =
  | { kind: 'text' | 'home' | 'pattern'; text: string }
  | { kind: 'variable'; text: string; name: string; isQuoted: boolean; operator?: string; other?: Piece[] }
  | { kind: 'command'; text: string; body: Statement[] }
  | { kind: 'unknown'; text: string };

export interface Assignment extends Span {
  /** zsh's `path` and fish's `fish_user_paths` count as PATH. */
  name: string;
  /** `export` only marks the name, and `default` is `${NAME:=value}`. */
  operation: 'set' | 'append' | 'prepend' | 'default' | 'export' | 'unset';
  /** One word, or a list's elements. Empty where the text does not tell, as for `read`. */
  value: Word[];
  isList: boolean;
  /** This statement exports it, or `set -a` is on. */
  isExported: boolean;
  /** It holds for the `shell`, for one `command`, for a function or block (`local`), or for every fish (`universal`). */
  scope: 'shell' | 'command' | 'local' | 'universal';
}

export type SpanOf = (start: number, end: number) => Span;

export function spansIn(text: string): SpanOf {
  const lineStarts = [0];
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lineStarts.push(at + 1);
  const lineAt = (position: number): number => {
    let [low, high] = [0, lineStarts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((lineStarts[middle] ?? 0) <= position) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return (start, end) => ({
    start,
    end,
    line: lineAt(start),
    lastLine: lineAt(Math.max(start, end - 1)),
    text: text.slice(start, end),
  });
}

export function block(kind: Block['kind'], span: Span, branches: Branch[] = [], words: Word[] = []): Block {
  return { kind, ...spanOnly(span), words, branches };
}

export function branch(body: Statement[], test: Statement[] = [], patterns: Word[] = []): Branch {
  return { test, patterns, body };
}

export function assignment(word: Word, name: string, operation: Assignment['operation']): Assignment {
  return { ...spanOnly(word), name, operation, value: [], isList: false, isExported: false, scope: 'shell' };
}

function spanOnly({ start, end, line, lastLine, text }: Span): Span {
  return { start, end, line, lastLine, text };
}
