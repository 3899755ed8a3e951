// The usual command line, read without yargs, which takes longer to load than many a command to run.

import { COMMANDS, type CommandName, FLAGS, type Listed, type Options } from './catalogue.ts';
import { refuseGuess } from './guesses.ts';
import { suggestion } from './typed-flags.ts';

export interface Request {
  command: CommandName;
  options: Options;
}

/** yargs takes such a word for a flag, or for the value of the switch before it, or strips its quotes. */
const NOT_PLAIN = /^(-|["']|$|true$|false$)/;

/** Undefined for a mistake, the help and any unusual spelling, all of which are left to `parseArguments`. */
export function plainRequest(words: readonly string[]): Request | undefined {
  refuseGuess(words);
  const [first, ...rest] = words;
  const command = COMMANDS.find(({ name }) => name === first);
  if (!command) return undefined;
  const operands: string[] = [];
  const flags: Record<string, string | true> = {};
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (!NOT_PLAIN.test(word)) {
      operands.push(word);
      continue;
    }
    const flag = command.flags.find((name) => word === `--${name}`);
    if (!flag) return undefined;
    const { takes } = FLAGS[flag];
    const value = takes ? (rest.shift() ?? '') : true;
    const key = flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    const isOdd = value !== true && (NOT_PLAIN.test(value) || (typeof takes === 'object' && !takes.includes(value)));
    if (isOdd || key in flags) return undefined;
    flags[key] = value;
  }
  return mistakeIn(operands, command) ? undefined : { command: command.name, options: { ...flags, operands } };
}

export function mistakeIn(given: readonly string[], { name, operands }: Listed): string | undefined {
  const extra = given[operands ? (operands.most ?? given.length) : 0];
  if (extra !== undefined) return `"${extra}" is one argument too many`;
  if (!operands) return undefined;
  if (given.length < (operands.least ?? 0)) return `${name} needs ${operands.usage}`;
  const { are } = operands;
  const wrong = given.find((word) => word === '' || (typeof are === 'object' && !are.includes(word)));
  if (wrong === undefined) return undefined;
  return `"${wrong}" does not fit ${operands.usage}${typeof are === 'object' ? suggestion(wrong, are) : ''}`;
}
