import type { Difference } from '../dotfiles/diff/compare.ts';
import { printable } from '../user/wording.ts';
import { colours } from './output.ts';

const PAINTS: Record<string, (line: string) => string> = { '+': colours.green, '-': colours.red, '@': colours.cyan };

/** For a terminal: tabs stay, and every other control character is spelled out. */
export function describeDifference({ message, patch }: Pick<Difference, 'message' | 'patch'>): string {
  if (patch === undefined) return printable(message);
  const lines = patch.split('\n').slice(0, -1);
  return lines.map((line) => (PAINTS[line.charAt(0)] ?? String)(line.replace(/[^\t]+/g, printable))).join('\n');
}
