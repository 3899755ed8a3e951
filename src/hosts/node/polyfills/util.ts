import { WriteStream } from 'node:tty';
import util from 'node:util';

export const { aborted, callbackify, debuglog, inspect, promisify, stripVTControlCharacters } = util;

/** For the questions, which go to stderr. Node's own came with 20.12, and only later took lists and heeded NO_COLOR. */
export function styleText(styles: string | string[], text: string): string {
  const mayColour = process.stderr.isTTY || process.env.FORCE_COLOR !== undefined;
  if (!mayColour || WriteStream.prototype.getColorDepth() <= 2) return text;
  return [styles].flat().reduceRight((inner, style) => {
    const codes = inspect.colors[style];
    return codes ? `\x1b[${codes[0]}m${inner}\x1b[${codes[1]}m` : inner;
  }, text);
}
