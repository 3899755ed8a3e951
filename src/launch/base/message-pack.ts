import type { Bytes } from './system.ts';

type Value = Bytes | Value[] | { [key: Bytes]: Value };
type Kind = 'text' | 'array' | 'map';

/** By first byte: what follows, and how many bytes give its size. */
const LONG_FORMS: Record<number, [Kind, number]> = {
  217: ['text', 1],
  218: ['text', 2],
  219: ['text', 4],
  220: ['array', 2],
  222: ['map', 2],
};

/** Reads MessagePack's strings, arrays and maps, and throws at anything else. */
export function parseMessagePack(bytes: Bytes): unknown {
  let at = 0;
  const take = (count: number): Bytes => {
    at += count;
    if (at > bytes.length) throw new Error('the data ends early');
    return bytes.slice(at - count, at);
  };
  const number = (width: number): number => [...take(width)].reduce((sum, byte) => sum * 256 + byte.charCodeAt(0), 0);
  const header = (): [Kind, number] => {
    const first = number(1);
    if (first >= 0x80 && first < 0xa0) return [first < 0x90 ? 'map' : 'array', first % 16];
    if (first >= 0xa0 && first < 0xc0) return ['text', first % 32];
    const form = LONG_FORMS[first];
    if (!form) throw new Error('an unknown type');
    return [form[0], number(form[1])];
  };
  const value = (): Value => {
    const [kind, length] = header();
    if (kind === 'text') return take(length);
    if (kind === 'array') return Array.from({ length }, value);
    return Object.fromEntries(Array.from({ length }, () => [value(), value()]));
  };
  return value();
}
