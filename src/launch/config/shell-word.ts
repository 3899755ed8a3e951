// Respells the value of a shell's assignment as the inside of the env file's double quotes.

import type { Bytes } from '../base/system.ts';

/** Stands for the home in a respelled word. */
export const HOME_REFERENCE = '${~}';

/** Always empty. It keeps a quoted `~/` from leading, where the env file would take it for the home. */
const NOTHING = '${HOME:+}';
const MOST_TOKENS = 4000;
const DEEPEST_NESTING = 32;

/** The letters that stand for control characters inside `$'…'`. */
export const CONTROLS: Record<string, Bytes> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  E: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

/** Undefined if a quote or a brace never closes, and `code` if only a running shell can tell the value. */
export function readShellWord(source: Bytes): { raw: Bytes; end: number } | 'code' | undefined {
  const token = /[^\\$'"`}~: \t\n;&|<>()]+|\\.|\$[A-Za-z_]\w*|\$\{[A-Za-z_]\w*(?:\}|:?[-+=])|\$[{([\d@*#?$!-]|./sy;
  let [at, tokens, isCode] = [0, 0, false];

  /** Reads up to and over `closer`, or else to the end of the word. */
  function readUntil(closer: '' | '"' | '}', isQuoted: boolean, depth: number): Bytes | undefined {
    let raw = '';
    for (let previous = ':'; tokens++ < MOST_TOKENS; ) {
      token.lastIndex = at;
      const text = token.exec(source)?.[0];
      if (closer === '' && (text === undefined || ' \t\n;&|<>()'.includes(text))) return raw;
      if (text === undefined) return undefined;
      at += text.length;
      if (text === closer) return raw;
      const piece = text === '~' && previous === ':' && !isQuoted ? readTilde(depth) : readPiece(text, isQuoted, depth);
      if (piece === undefined) return undefined;
      raw += piece;
      if (text !== '\\\n') previous = text;
    }
    return undefined;
  }

  function readPiece(text: Bytes, isQuoted: boolean, depth: number): Bytes | undefined {
    if (text === '"') return depth < DEEPEST_NESTING ? readUntil('"', true, depth) : undefined;
    if (text === "'" && !isQuoted) return readSingleQuoted(depth);
    if (text === '\\\n') return '';
    if (text[0] === '\\') {
      const isEscape = !isQuoted || (depth > 0 ? /[$`"\\}]/ : /[$`"\\]/).test(text.slice(1));
      return escaped(isEscape ? text.slice(1) : text, depth);
    }
    if (text === '$' && !isQuoted && source[at] === "'") return readAnsiQuoted(depth);
    if (text === '$' && !isQuoted && source[at] === '"') return '';
    if (text === '`') return needsShell();
    return text[0] === '$' && text !== '$' ? readReference(text, isQuoted, depth) : escaped(text, depth);
  }

  function readReference(text: Bytes, isQuoted: boolean, depth: number): Bytes | undefined {
    if (/^\$[A-Za-z_]/.test(text)) return `\${${text.slice(1)}}`;
    if (text.length === 2 || depth >= DEEPEST_NESTING) return needsShell();
    if (text.endsWith('}')) return text;
    const other = readUntil('}', isQuoted, depth + 1);
    return other === undefined ? undefined : `${text}${guarded(other)}}`;
  }

  function readTilde(depth: number): Bytes | undefined {
    const next = source.charAt(at);
    if ('/: \t\n;'.includes(next) || (next === '}' && depth > 0)) return HOME_REFERENCE;
    return /[A-Za-z_+-]/.test(next) ? needsShell() : '~';
  }

  function readSingleQuoted(depth: number): Bytes | undefined {
    const start = at;
    at = source.indexOf("'", start) + 1;
    return at === 0 ? undefined : escaped(source.slice(start, at - 1), depth);
  }

  function readAnsiQuoted(depth: number): Bytes | undefined {
    const inside = /^'((?:[^\\']|\\.)*)'/s.exec(source.slice(at))?.[1];
    if (inside === undefined) return undefined;
    at += inside.length + 2;
    return /\\[cuU]/.test(inside) ? needsShell() : escaped(withControls(inside), depth);
  }

  function needsShell(): undefined {
    isCode = true;
    return undefined;
  }

  const raw = readUntil('', false, 0);
  if (isCode) return 'code';
  return raw === undefined ? undefined : { raw: guarded(raw), end: at };
}

function escaped(text: Bytes, depth: number): Bytes {
  return text.replace(depth > 0 ? /[\\"$`}]/g : /[\\"$`]/g, '\\$&');
}

function guarded(raw: Bytes): Bytes {
  return raw.startsWith('~/') ? NOTHING + raw : raw;
}

function withControls(text: Bytes): Bytes {
  return text.replace(
    /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|(.))/gs,
    (whole, octal?: Bytes, hex?: Bytes, letter = '') => {
      if (octal || hex) return String.fromCharCode(Number.parseInt(octal ?? hex ?? '', octal ? 8 : 16) & 0xff);
      return CONTROLS[letter] ?? (`\\'"?`.includes(letter) ? letter : whole);
    },
  );
}
