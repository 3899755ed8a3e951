import type { Bytes } from '../../launch/base/system.ts';
import { shellQuote } from '../../launch/script/shells/posix.ts';

export function toBytes(text: string): Bytes {
  return Buffer.from(text).toString('latin1');
}

/** Bytes that are not UTF-8 become U+FFFD. */
export function toText(bytes: Bytes): string {
  return toBuffer(bytes).toString();
}

export function toBuffer(bytes: Bytes): Buffer {
  return Buffer.from(bytes, 'latin1');
}

export function isText(bytes: Bytes): boolean {
  return toBytes(toText(bytes)) === bytes;
}

/** For a command that people are to read and copy. */
export function quoteIfNeeded(word: string): string {
  return /^[\w/.+:@-]+$/.test(word) ? word : shellQuote(word);
}
