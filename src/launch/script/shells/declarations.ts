import type { Bytes } from '../../base/system.ts';
import { CONTROLS } from '../../config/shell-word.ts';
import { encodeUtf8 } from '../../config/text.ts';
import { findUnescaped } from '../../config/words.ts';

/** The output of `export -p`: `export A='b'` from dash and BusyBox, `declare -x A="b"` from bash. */
export function parseDeclarations(text: Bytes): Map<Bytes, Bytes> {
  const table = new Map<Bytes, Bytes>();
  const head = /(?:export|declare)(?: -([A-Za-z-]+))? ([^=\n]+)(=?)/y;
  for (let at = 0; at < text.length; ) {
    head.lastIndex = at;
    const match = head.exec(text);
    const word = readWord(text, match ? head.lastIndex : at);
    // Arrays can be marked for export, but never reach an environment.
    if (match?.[3] && !(match[1] && /a/i.test(match[1]))) table.set(match[2] as Bytes, word.value);
    at = word.end + 1;
  }
  return table;
}

/** Reads shell quoting up to the first line end outside quotes. */
function readWord(text: Bytes, start: number): { value: Bytes; end: number } {
  let value = '';
  let at = start;
  while (at < text.length && text[at] !== '\n') {
    const character = text[at];
    if (character === "'") {
      const end = orEnd(text, text.indexOf("'", at + 1));
      value += text.slice(at + 1, end);
      at = end + 1;
    } else if (character === '"') {
      const end = orEnd(text, findUnescaped(text, '"', at + 1));
      const quoted = text.slice(at + 1, end);
      value += quoted.includes('\\') ? quoted.replace(/\\([$`"\\])/g, '$1') : quoted;
      at = end + 1;
    } else if (character === '$' && text[at + 1] === "'") {
      const end = orEnd(text, findUnescaped(text, "'", at + 2));
      value += decodeEscapes(text.slice(at + 2, end));
      at = end + 1;
    } else {
      if (character === '\\') at++;
      value += text.charAt(at++);
    }
  }
  return { value, end: at };
}

/** A quote that never closes takes the rest. */
function orEnd(text: Bytes, close: number): number {
  return close < 0 ? text.length : close;
}

/** The inside of `$'…'`. */
function decodeEscapes(text: Bytes): Bytes {
  return text.replace(
    /\\(?:([0-7]{1,3})|x([\dA-Fa-f]{1,2})|u([\dA-Fa-f]{4})|([\s\S]))/g,
    (_, octal?: string, hex?: string, unit?: string, other = '') => {
      if (unit) return encodeUtf8(String.fromCharCode(Number.parseInt(unit, 16)));
      if (octal ?? hex) return String.fromCharCode(Number.parseInt(octal ?? hex ?? '', octal ? 8 : 16) & 0xff);
      return CONTROLS[other] ?? other;
    },
  );
}
