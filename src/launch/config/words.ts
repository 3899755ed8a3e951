import type { Bytes } from '../base/system.ts';

/** Splits at blanks outside quotes, and drops the quotes. A quote that never closes stays in its word. */
export function splitWords(line: Bytes): Bytes[] {
  if (!line.includes('"') && !line.includes("'") && !line.includes('\t')) return line.split(' ').filter(Boolean);
  const words = line.match(/(?:"[^"]*"|'[^']*'|[^ \t])+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
}

/** Whether `name` stands in `text` as a whole word. */
export function mentions(text: Bytes, name: Bytes): boolean {
  if (!text.includes(name)) return false;
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + 1)) {
    if (!/\w/.test(text.charAt(at - 1) + text.charAt(at + name.length))) return true;
  }
  return false;
}

/** Whether shell code assigns, exports or unsets `name`, outside comments. */
export function setsByName(script: Bytes, name: Bytes): boolean {
  return new RegExp(`^[^#\\n]*(\\b${name}=|\\b(export|unset|set)( +[-\\w]+)* +${name}\\b)`, 'm').test(script);
}

export function withoutCommentLines(script: Bytes): Bytes {
  return script.replace(/^[ \t]*#.*$/gm, '');
}

/** The first `quote` that no backslash escapes, or -1. */
export function findUnescaped(text: Bytes, quote: string, from = 0): number {
  for (let at = text.indexOf(quote, from); at >= 0; at = text.indexOf(quote, at + 1)) {
    let backslashes = 0;
    while (text[at - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return -1;
}
