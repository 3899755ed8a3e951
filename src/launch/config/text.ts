import type { Bytes } from '../base/system.ts';

const UTF8_MARK = '\xef\xbb\xbf';

/** A file's text however an editor saved it: no byte-order mark, UTF-8 for UTF-16, and `\n` line ends. */
export function decodeText(bytes: Bytes): Bytes {
  const order = utf16Order(bytes);
  let text = order ? utf16ToUtf8(bytes, order) : bytes;
  while (text.startsWith(UTF8_MARK)) text = text.slice(UTF8_MARK.length);
  if (!text.includes('\r')) return text;
  if (!text.includes('\n')) return text.replaceAll('\r', '\n');
  text = text.replaceAll('\r\n', '\n');
  return text.endsWith('\r') ? text.slice(0, -1) : text;
}

/** Without a mark, UTF-16 shows in the NUL beside the first character, which no other text has. */
export function utf16Order(bytes: Bytes): 'little' | 'big' | undefined {
  if (bytes.startsWith('\xff\xfe') || bytes[1] === '\0') return 'little';
  if (bytes.startsWith('\xfe\xff') || bytes[0] === '\0') return 'big';
  return undefined;
}

function utf16ToUtf8(bytes: Bytes, order: 'little' | 'big'): Bytes {
  const high = order === 'little' ? 1 : 0;
  const units: string[] = [];
  for (let index = 0; index + 1 < bytes.length; index += 2) {
    units.push(String.fromCharCode((bytes.charCodeAt(index + high) << 8) | bytes.charCodeAt(index + 1 - high)));
  }
  return encodeUtf8(units.join(''));
}

export function encodeUtf8(text: string): Bytes {
  return unescape(encodeURIComponent(text.replace(/[\ud800-\udfff]/gu, '\ufffd')));
}

/** Undefined if the bytes are not UTF-8. */
export function decodeUtf8(bytes: Bytes): string | undefined {
  try {
    return decodeURIComponent(escape(bytes));
  } catch {
    return undefined;
  }
}
