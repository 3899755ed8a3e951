// One value can be a .env file's text or a shell's word. This tells which its writer meant.

import type { Bytes } from '../base/system.ts';
import { shorten } from '../report/problem.ts';
import { readShellWord } from './shell-word.ts';
import { findUnescaped } from './words.ts';

/** `shell` is for a file that only a shell has read, in which no value is mere text. */
export type Reading = 'env' | 'shell';

export type Quote = '' | "'" | '"' | '`';

export interface Fault {
  cause: string;
  remedy?: string;
  /** The last line that is lost with it, if not the last that backslashes join to it. */
  lastIndex?: number;
}

interface Place {
  lines: readonly Bytes[];
  index: number;
  name: Bytes;
  /** What follows the `=` on that line. */
  rest: Bytes;
  /** The line has `export` or `+=`, which settles a doubt in favour of the shell. */
  isShellLike: boolean;
}

interface Value {
  raw: Bytes;
  quote: Quote;
  lastIndex: number;
  isWord?: boolean;
  doubt?: Fault;
}

const NOTHING_MORE = /^[ \t]*(#|$)/;
const NEXT_STATEMENT = /^[ \t]*(#|$|export[ \t]|[A-Za-z_]\w*=)/;
const USUAL_COMMAND =
  /^(tty|nproc|pwd|hostname|whoami|uname|date|id|which|cat|echo|dirname|basename|readlink|brew)( |$)/;
const LONGEST_WORD_IN_LINES = 200;

export function readValue(place: Place, reading: Reading): Value | Fault {
  if (reading === 'shell') return readWord(place, LONGEST_WORD_IN_LINES) ?? codeIn(place);
  const rest = place.rest.replace(/^[ \t]+/, '');
  const quote = rest.charAt(0);
  if (quote === "'" || quote === '"' || quote === '`') return readQuoted({ ...place, rest }, quote);
  return readBare({ ...place, rest: rest !== place.rest && quote === '#' ? '' : rest });
}

function readQuoted(place: Place, quote: Quote): Value | Fault {
  const { lines, index, name, rest } = place;
  const parts: Bytes[] = [];
  let [lastIndex, content] = [index, rest.slice(1)];
  let close = findQuote(content, quote);
  while (close < 0 && lastIndex + 1 < lines.length) {
    parts.push(content);
    content = lines[++lastIndex] as Bytes;
    close = findQuote(content, quote);
  }
  const after = content.slice(close + 1);
  const wordGoesOn = place.isShellLike && quote !== '`' && after.startsWith('#');
  if (close >= 0 && !wordGoesOn && NOTHING_MORE.test(after))
    return unlessCode(place, { raw: [...parts, content.slice(0, close)].join('\n'), quote, lastIndex });

  if (parts.length > 0 || close < 0) {
    // A quote straight after an `=` opens a later value, so ours was never closed.
    const mayGoOn = close >= 0 && quote !== '`' && !/^[ \t]*(export[ \t]+)?[\w.-]+[ \t]*\+?=/.test(content);
    const word = mayGoOn ? readWord(place, lastIndex - index) : undefined;
    return word ?? { cause: `the ${quote} that opens the value of ${shorten(name)} never closes` };
  }

  // As in other .env readers, a one-line value may hold its own kind of quote: "{"a": 1}".
  const end = content.lastIndexOf(quote);
  const isEnclosed = end > close && NOTHING_MORE.test(content.slice(end + 1));
  const opensInner = /[{[( ]/.test(content.charAt(close - 1)) && /^\w/.test(after);
  const word = quote === '`' || (isEnclosed && opensInner) ? undefined : readWord(place, continuedLines(place));
  if (word) return word;
  if (/^([ \t]*(;|&&|\|\|)|[ \t]+[A-Za-z_]\w*=)/.test(after)) return severalIn(place);
  const doubt = /^[ \t]*\d?[&|<>]/.test(after) ? severalIn(place) : undefined;
  if (isEnclosed) {
    const value = { raw: content.slice(0, end), quote, lastIndex };
    return unlessCode(place, doubt && holdsOperator(rest) ? { ...value, doubt } : value);
  }
  if (holdsCode(rest)) return codeIn(place);
  return (
    doubt ?? {
      cause: `text follows the closing ${quote} of ${shorten(name)}`,
      remedy: 'put the whole value inside the quotes',
    }
  );
}

function readBare(place: Place): Value | Fault {
  const { lines, index, name, isShellLike } = place;
  const goesOn = isContinued(place.rest) && !isWindowsFolder(place);
  const next = lines[index + 1] ?? '';
  if (goesOn && /[^ \t]\\$/.test(place.rest) && /^([ \t]+[^ \t]|export[ \t]|[A-Z_][A-Z\d_]*=)/.test(next))
    return {
      cause: `the \\ that ends the value of ${shorten(name)} cannot join the next line to it`,
      remedy: 'write one line, in single quotes if the \\ is text',
      lastIndex: index,
    };
  const more = goesOn ? continuedLines(place) : 0;
  const pieces = [place.rest, ...lines.slice(index + 1, index + more + 1)];
  const text = withoutComment(pieces.map((piece, at) => (at < more ? piece.slice(0, -1) : piece)).join(''));

  const endsInEscapedBlank = isShellLike && text.endsWith('\\') && place.rest.startsWith(`${text} `);
  const word = looksLikeWord(endsInEscapedBlank ? `${text} ` : text, isShellLike) ? readWord(place, more) : undefined;
  if (word) return word;
  if (holdsSeveral(text, isShellLike)) return severalIn(place);
  const isArray = /^\((.*[ \t].*\))?$/.test(text.slice(0, 1000)) && (isShellLike || /^\($|\$\w|~\//.test(text));
  if (isArray || /^~([a-z_][\w-]*\/|root$)/.test(text)) return codeIn(place);
  const value: Value = { raw: text, quote: '', lastIndex: Math.min(index + more, lines.length - 1) };
  return unlessCode(place, holdsOperator(text) ? { ...value, doubt: severalIn(place) } : value);
}

/** Signs of a shell that JSON, a Windows path, a regular expression, prose and options do not show. */
function looksLikeWord(text: Bytes, isShellLike: boolean): boolean {
  if (/(^|[^$])[{[] *["']/.test(text)) return false;
  if (/\$'./.test(text) && text.endsWith("'")) return true;
  const unpaired = isShellLike ? text.replaceAll('\\\\', '') : text;
  if (unpaired.replace(/\\[ '"&;$`]|'[^']*'|"(?:\\.|[^"\\])*"/g, '').includes('\\')) return false;
  if (/(^|:)~($|:)|:~\/|[-+=]~\}|\\[ '"]|;[ \t]*export[ \t]/.test(text)) return true;
  if (isShellLike && /\\[&;\\]/.test(text)) return true;
  if (text.endsWith(';')) return isShellLike || !text.includes('=');
  if (!/["']/.test(text)) return false;
  if (isShellLike) return true;
  const isProse = !/["']/.test(text.replace(/\w's\b/g, ''));
  return (
    !isProse && !/^[-<]/.test(text) && (/^[~/]|\$[{A-Za-z_]/.test(text) || (/["']$/.test(text) && !text.includes('=')))
  );
}

/** `A=1 B=2` and `A=1; cmd`, but not `-Da=b c=d` or `Host=h;Port=1`. */
function holdsSeveral(text: Bytes, isShellLike: boolean): boolean {
  return (
    /(;|&&|\|\|)[ \t]*(export|unset|source|eval|echo)[ \t]/.test(text) ||
    /^(?!-|[\w:]+:\/\/[^ \t]*$)[^ \t=;]*[ \t;]+[A-Z_][A-Z\d_]*=/.test(text) ||
    (isShellLike && /^(?!-)[^ \t]*[ \t]+[A-Za-z_]\w*=|^[^ \t=]*(; | && | \|\| )/.test(text))
  );
}

/** `1 && b`, `1 | b`, `1>/dev/null`, `1&` and `1; b`, but not `?a=b&c=d`, `(a|b)` or `di=01;34`. */
function holdsOperator(text: Bytes): boolean {
  if (!/[&|<>;]/.test(text)) return false;
  const unquoted = text.replace(/\\.|'[^']*'|"(?:\\.|[^"\\])*"|\$\{[^${}]*\}/g, '_');
  return /[ \t]\d?[&|<>]|.(&&|\|\||[&|][ \t])|^[^<]+>[ \t>&/~$]|^[^?=]+&$|^[^=;]+;[ \t]/.test(unquoted);
}

/** The value as a shell reads it, over at most `more` further lines. Undefined unless the statement ends with it. */
function readWord(place: Place, more: number): Value | Fault | undefined {
  const { lines, index, name, rest } = place;
  const source = `${[rest, ...lines.slice(index + 1, index + more + 1)].join('\n')}\n`;
  const word = readShellWord(source);
  if (word === 'code') return codeIn(place);
  if (!word) return undefined;
  const tail = source.slice(word.end).split('\n', 1)[0] as Bytes;
  const ending = /^[ \t]*(?:;[ \t]*(?:export[ \t]+(\w+)[ \t]*;?[ \t]*)?)?(?:#|$)/.exec(tail);
  if (!ending || (ending[1] ?? name) !== name) return undefined;
  const lastIndex = Math.min(index + source.slice(0, word.end).split('\n').length, lines.length) - 1;
  return { raw: word.raw, quote: '"', lastIndex, isWord: true };
}

function unlessCode(place: Place, value: Value): Value | Fault {
  const { raw, quote } = value;
  const isCommand = quote === '`' && (place.isShellLike || USUAL_COMMAND.test(raw));
  return isCommand || (quote !== "'" && holdsCode(raw)) ? codeIn(place) : value;
}

/** A lone backtick, or a `$(` in the middle that never closes, is more likely a password's. */
function holdsCode(text: Bytes): boolean {
  const live = text.replace(/\\[\\$`]/g, '');
  const call = live.indexOf('$(');
  return call === 0 || (call > 0 && live.includes(')', call)) || live.indexOf('`') !== live.lastIndexOf('`');
}

export function continuedLines({ lines, index, rest }: Pick<Place, 'lines' | 'index' | 'rest'>): number {
  let more = 0;
  for (let content = rest; isContinued(content); content = lines[index + more] ?? '') more++;
  return more;
}

function isContinued(content: Bytes): boolean {
  return content.endsWith('\\') && findUnescaped(`${withoutComment(content)}\n`, '\n') < 0;
}

function isWindowsFolder({ lines, index, rest }: Place): boolean {
  return /^[A-Za-z]:\\|\\\w/.test(rest) && NEXT_STATEMENT.test(lines[index + 1] ?? '');
}

/** Not `trim`, which would take the last byte of "à" for a no-break space. */
function withoutComment(value: Bytes): Bytes {
  let end = value.includes('#') ? value.search(/[ \t]#|$/) : value.length;
  while (value[end - 1] === ' ' || value[end - 1] === '\t') end--;
  return value.slice(0, end);
}

function findQuote(content: Bytes, quote: Quote): number {
  return quote === '"' ? findUnescaped(content, quote) : content.indexOf(quote);
}

function codeIn({ name }: Place): Fault {
  return {
    cause: `the value of ${shorten(name)} needs a shell, and nothing here is executed`,
    remedy: 'move code to the script, or put text in single quotes',
  };
}

function severalIn({ name }: Place): Fault {
  return {
    cause: `another statement follows the value of ${shorten(name)}`,
    remedy: 'give each assignment a line, move code to the script, or put text in single quotes',
  };
}
