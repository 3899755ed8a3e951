// zlib's format (RFC 1950 and 1951), for a core that has no zlib.

import type { Bytes } from './system.ts';

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const SIZE_LIMIT = 1024 * 1024;
const END_OF_BLOCK = 256;
const LONGEST_CODE = 15;
const ORDER_OF_LENGTHS = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** A Huffman code: the symbols of each code length, in order. */
type Code = number[][];

const FIXED_CODES: [Code, Code] = [
  codeOf([...repeated(8, 144), ...repeated(9, 112), ...repeated(7, 24), ...repeated(8, 8)]),
  codeOf(repeated(5, 30)),
];

/** Takes either alphabet of base64. Throws if the data is damaged or too large. */
export function inflateBase64(text: Bytes): Bytes {
  const bits = new Bits(fromBase64(text));
  const output: Bytes[] = [];
  if (bits.take(16) % 16 !== 8) throw new Error('not zlib data');
  for (let isLast = false; !isLast; ) {
    isLast = bits.take(1) === 1;
    const kind = bits.take(2);
    if (kind === 0) copyBlock(bits, output);
    else expandBlock(bits, output, kind === 1 ? FIXED_CODES : readCodes(bits));
  }
  return output.join('');
}

function fromBase64(text: Bytes): number[] {
  const bytes: number[] = [];
  let [held, count] = [0, 0];
  for (const digit of text.replaceAll('=', '').replaceAll('-', '+').replaceAll('_', '/')) {
    held = (held << 6) | BASE64.indexOf(digit);
    count += 6;
    if (count < 8) continue;
    count -= 8;
    bytes.push((held >> count) & 255);
  }
  return bytes;
}

function copyBlock(bits: Bits, output: Bytes[]): void {
  bits.skipToByte();
  const length = bits.take(16);
  bits.take(16);
  for (let left = length; left > 0; left--) output.push(String.fromCharCode(bits.take(8)));
}

function expandBlock(bits: Bits, output: Bytes[], [literals, distances]: [Code, Code]): void {
  for (let symbol = bits.symbol(literals); symbol !== END_OF_BLOCK; symbol = bits.symbol(literals)) {
    if (symbol < END_OF_BLOCK) {
      output.push(String.fromCharCode(symbol));
      continue;
    }
    const length = symbol === 285 ? 258 : 3 + bits.inRange(symbol - 257, 4);
    const from = output.length - 1 - bits.inRange(bits.symbol(distances), 2);
    if (from < 0 || output.length > SIZE_LIMIT) throw new Error('a repeat is out of bounds');
    for (let at = from; at < from + length; at++) output.push(output[at] as Bytes);
  }
}

function readCodes(bits: Bits): [Code, Code] {
  const [literals, distances, listed] = [bits.take(5) + 257, bits.take(5) + 1, bits.take(4) + 4];
  const ownLengths = repeated(0, ORDER_OF_LENGTHS.length);
  for (const symbol of ORDER_OF_LENGTHS.slice(0, listed)) ownLengths[symbol] = bits.take(3);
  const code = codeOf(ownLengths);
  const lengths: number[] = [];
  while (lengths.length < literals + distances) {
    const symbol = bits.symbol(code);
    if (symbol < 16) lengths.push(symbol);
    else if (symbol === 16) lengths.push(...repeated(lengths[lengths.length - 1] ?? 0, 3 + bits.take(2)));
    else lengths.push(...repeated(0, symbol === 17 ? 3 + bits.take(3) : 11 + bits.take(7)));
  }
  return [codeOf(lengths.slice(0, literals)), codeOf(lengths.slice(literals))];
}

function codeOf(lengths: readonly number[]): Code {
  const code: Code = Array.from({ length: LONGEST_CODE + 1 }, () => []);
  lengths.forEach((length, symbol) => void code[length]?.push(symbol));
  return code;
}

function repeated(value: number, times: number): number[] {
  return new Array<number>(times).fill(value);
}

class Bits {
  private readonly bytes: readonly number[];
  private at = 0;

  constructor(bytes: readonly number[]) {
    this.bytes = bytes;
  }

  take(count: number): number {
    let value = 0;
    for (let place = 0; place < count; place++) value |= this.next() << place;
    return value;
  }

  skipToByte(): void {
    this.at = (this.at + 7) & ~7;
  }

  symbol(code: Code): number {
    for (let length = 1, index = 0; length <= LONGEST_CODE; length++) {
      const symbols = code[length] as number[];
      index = 2 * index + this.next();
      if (index < symbols.length) return symbols[index] as number;
      index -= symbols.length;
    }
    throw new Error('an unknown code');
  }

  /** A symbol names a range, and further bits the place in it. The ranges double after every `group` symbols. */
  inRange(symbol: number, group: number): number {
    const extra = Math.floor(symbol / group) - 1;
    return extra < 1 ? symbol : ((group + (symbol % group)) << extra) + this.take(extra);
  }

  private next(): number {
    const byte = this.bytes[this.at >> 3];
    if (byte === undefined) throw new Error('the data ends early');
    return (byte >> (this.at++ & 7)) & 1;
  }
}
