import type { Bytes } from '../base/system.ts';
import { findUnescaped } from './words.ts';

export type Quote = '' | "'" | '"' | '`';

export interface Assignment {
  line: number;
  lastLine: number;
  name: Bytes;
  /** As written, without its quotes. */
  raw: Bytes;
  quote: Quote;
}

export interface Mistake {
  line: number;
  cause: string;
  remedy?: string;
}

/** Further ones are passed over quickly, so that a file of garbage cannot hold up a login. */
const MOST_STRAY_LINES = 1000;

/** Splits an env file into assignments. After a mistake, reading goes on with the next line. */
export function parseEnvSyntax(text: Bytes): (Assignment | Mistake)[] {
  const lines = text.split('\n');
  const statements: (Assignment | Mistake)[] = [];
  for (let index = 0, strayLines = 0; index < lines.length; index++) {
    const content = lines[index] as Bytes;
    if (strayLines === MOST_STRAY_LINES && content.indexOf('=') < 1) continue;
    if (isBlankOrComment(content)) continue;
    const line = index + 1;
    const [head, name, gap] = /^[ \t]*(?:export[ \t]+)?([A-Za-z_][\w.-]*)[ \t]*=([ \t]*)/.exec(content) ?? [];
    if (head === undefined || name === undefined) {
      if (strayLines === MOST_STRAY_LINES) continue;
      strayLines++;
      statements.push({ line, cause: 'not an assignment', remedy: 'write NAME=value' });
      continue;
    }
    const rest = content.slice(head.length);
    const quote = rest.charAt(0);
    if (quote !== "'" && quote !== '"' && quote !== '`') {
      statements.push({ line, lastLine: line, name, raw: withoutComment(rest, gap !== ''), quote: '' });
      continue;
    }
    const quoted = readQuoted(lines, index, rest.slice(1), quote);
    if (quoted) index = quoted.lastIndex;
    statements.push(
      quoted ? { line, lastLine: index + 1, name, raw: quoted.raw, quote } : quoteMistake(line, name, rest, quote),
    );
  }
  return statements;
}

function isBlankOrComment(text: Bytes): boolean {
  return text === '' || text[0] === '#' || /^[ \t]*(#|$)/.test(text);
}

/** Not `trim`, which would take the last byte of "à" for a no-break space. */
function withoutComment(value: Bytes, afterBlank: boolean): Bytes {
  if (afterBlank && value.startsWith('#')) return '';
  let end = value.includes('#') ? value.search(/[ \t]#|$/) : value.length;
  while (value[end - 1] === ' ' || value[end - 1] === '\t') end--;
  return value.slice(0, end);
}

function readQuoted(
  lines: readonly Bytes[],
  firstIndex: number,
  first: Bytes,
  quote: Quote,
): { raw: Bytes; lastIndex: number } | undefined {
  const before: Bytes[] = [];
  for (let index = firstIndex; index < lines.length; index++) {
    const content = index === firstIndex ? first : (lines[index] as Bytes);
    let close = findQuote(content, quote);
    if (close < 0) {
      before.push(content);
      continue;
    }
    // As in other .env readers, a one-line value may hold its own kind of quote: "{"a": 1}".
    if (index === firstIndex && !isBlankOrComment(content.slice(close + 1))) close = content.lastIndexOf(quote);
    // Text after the quote means that it opens a later value, and ours was never closed.
    if (!isBlankOrComment(content.slice(close + 1))) return undefined;
    return { raw: [...before, content.slice(0, close)].join('\n'), lastIndex: index };
  }
  return undefined;
}

function findQuote(content: Bytes, quote: Quote): number {
  return quote === '"' ? findUnescaped(content, quote) : content.indexOf(quote);
}

function quoteMistake(line: number, name: Bytes, rest: Bytes, quote: Quote): Mistake {
  return findQuote(rest.slice(1), quote) < 0
    ? { line, cause: `the ${quote} that opens the value of ${name} never closes` }
    : { line, cause: `text follows the closing ${quote} of ${name}`, remedy: 'put the whole value inside the quotes' };
}
