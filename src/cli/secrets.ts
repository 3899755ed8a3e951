import { looksSecret } from '../launch/base/secrets.ts';

const MASK = '********';

/** The value as it may be shown, in output that people paste into bug reports. */
export function mask(name: string, value: string): string {
  if (looksSecret(name)) return MASK;
  return value.replace(/(:\/\/[^\s/:@]*:)[^\s/]+@/g, `$1${MASK}@`);
}

/** For a line of unknown form: masks what follows a word that looks secret, and anything that looks like a key. */
export function maskLine(line: string): string {
  const word = [...line.matchAll(/\w+/g)].find(([name]) => mask(name, '') === MASK);
  const shown = word ? `${line.slice(0, word.index + word[0].length + 1)}${MASK}` : line;
  return mask('', shown).replace(/[\w+/=-]{32,}/g, MASK);
}
