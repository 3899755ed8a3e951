import picocolors from 'picocolors';
import { printable } from '../user/wording.ts';

const onTerminal = process.stdout.isTTY === true;

export const colours = picocolors.createColors(onTerminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb');

export function say(...lines: string[]): void {
  if (lines.length > 0) process.stdout.write(`${lines.join('\n')}\n`);
}

/** For sentences, which may be folded, as a value or a diff may not. */
export function tell(...lines: string[]): void {
  say(...lines.map((line) => fold(line, 0, process.stdout)));
}

export function warnBeforeAsking(lines: readonly string[]): void {
  process.stderr.write(lines.map((line) => `${fold(line, 0, process.stderr)}\n`).join(''));
}

export function sayJson(value: unknown): void {
  say(JSON.stringify(value, undefined, 2));
}

export function complain(message: string): void {
  process.stderr.write(`${fold(`envshim: ${printable(message)}`, 2, process.stderr)}\n`);
}

/** Lines of a report: `text` behind `label`, which takes `width` columns, and then each note on a line of its own. */
export function row(label: string, width: number, text: string, ...notes: (string | undefined)[]): string {
  const [first = '', ...others] = [text, ...notes.filter((note) => note !== undefined)].map((line) => {
    const indented = ' '.repeat(width) + printable(line);
    // What is to be copied into a shell or a file has to stay on one line.
    return /^(run|add|change its line to): /.test(line) ? indented : fold(indented, width, process.stdout);
  });
  // biome-ignore lint/suspicious/noControlCharactersInRegex: colour codes take no room
  const used = label.replace(/\x1b\[\d+m/g, '').length;
  return [label + first.slice(Math.min(used, width)), ...others].join('\n');
}

/** A command counts as one word, so that it can be copied. */
const WORD = / *(?:\(?"envshim [^"]+"[^ ]*|(?<=\brun: )[^ ].*|[^ ]+)/g;

/** On a terminal, breaks a long line between words. In a pipe it stays whole, for grep. */
function fold(line: string, indent: number, { isTTY, columns }: NodeJS.WriteStream): string {
  const width = columns || 80;
  if (!isTTY || line.length <= width) return line;
  const lines: string[] = [];
  let current = '';
  for (const word of line.match(WORD) ?? []) {
    const fits = current.length + word.length <= width || current === '';
    if (!fits) lines.push(current);
    current = fits ? current + word : ' '.repeat(indent) + word.trimStart();
  }
  return [...lines, current].join('\n');
}
