// What people type before they have read the help, and the command that they mean.

import { quoteIfNeeded } from '../hosts/node/bytes.ts';
import { isListName } from '../launch/base/values.ts';
import { WrongUsage } from '../user/refusal.ts';
import { mask } from '../user/secrets.ts';

interface Guess {
  /** Tried on the command and its operands, joined by blanks. */
  typed: RegExp;
  meant(operands: readonly string[]): string;
  /** Unless the command is unknown. */
  cause?(operands: readonly string[]): string;
}

const GUESSES: readonly Guess[] = [
  { typed: /^(ls|show|env|printenv|vars)$/, meant: () => 'list' },
  { typed: /^(ls|show|printenv|echo) /, meant: ([name = '']) => `get ${quoteIfNeeded(name)}` },
  { typed: /^(rm|del|delete|erase|unsetenv)( |$)/, meant: removing },
  { typed: /^(export|setenv) /, meant: setting },
  { typed: /^export$/, meant: () => 'print' },
  { typed: /^uninstall( |$)/, meant: () => 'remove --all' },
  { typed: /^install$/, meant: () => 'setup' },
  { typed: /^(revert|rollback)$/, meant: () => 'undo' },
  { typed: /^add [A-Za-z_]\w*=/, meant: setting, cause: () => '"add" makes shims' },
  { typed: /^list [A-Za-z_]\w*$/, meant: ([name]) => `get ${name}`, cause: () => '"list" takes no name' },
  {
    typed: /^set export [A-Za-z_]/,
    meant: (operands) => setting(operands.slice(1)),
    cause: () => '"set" needs no "export"',
  },
  { typed: /^set [A-Za-z_]\w* (?![A-Za-z_]\w*=)/, meant: setting, cause: ([name]) => `${name} has no value` },
];

export function refuseGuess(words: readonly string[]): void {
  if (words.includes('--help') || words.includes('-h')) return;
  const [command, ...rest] = words;
  const operands = rest.slice(rest.findIndex((word) => !word.startsWith('-'))).filter((word) => !/^--\w/.test(word));
  const guess = GUESSES.find(({ typed }) => typed.test([command, ...operands].join(' ')));
  if (!guess) return;
  const flags = rest.filter((word) => /^--(local|prepend|append)$/.test(word));
  const meant = guess.meant(operands).replace(/^\w+/, (verb) => [verb, ...flags].join(' '));
  throw new WrongUsage(guess.cause?.(operands) ?? `unknown command "${command}"`, `run: envshim ${meant}`);
}

/** From `NAME=value…`, from `NAME = value`, or from `NAME value…` as in fish and csh. */
function setting(operands: readonly string[]): string {
  const [first = '', ...rest] = operands;
  const values = rest.map((word, at) => (at === 0 ? word.replace(/^=/, '') : word)).filter((word) => word !== '');
  const pairs = first.includes('=')
    ? operands.map((operand) => operand.split(/=(.*)/s))
    : [[first, values.join(isListName(first) ? ':' : ' ')]];
  const words = pairs.map(([name = '', value = '']) =>
    value !== '' && mask(name, value) === value ? `${name}=${quoteIfNeeded(value)}` : `${name}=VALUE`,
  );
  return ['set', ...words].join(' ');
}

function removing(operands: readonly string[]): string {
  const names = operands.map(quoteIfNeeded).join(' ') || 'NAME';
  return /[a-z]/.test(names) ? `unset ${names}; or for a shim: envshim remove ${names}` : `unset ${names}`;
}
