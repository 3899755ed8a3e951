import { bourneDriver, posix } from './posix.ts';
import { type Difference, nameSet, type Shell } from './shell.ts';

const TAKEN_OVER = nameSet(
  'BASH BASHOPTS BASHPID SHELLOPTS COMP_WORDBREAKS DIRSTACK GROUPS PIPESTATUS POSIXLY_CORRECT',
);

export const bash: Shell = {
  ...posix,
  names: ['bash'],
  driver: (script, table) => bourneDriver(script, table, 'declare -px; echo exported'),
  table: {
    ...posix.table,
    spell: (name, value) => `declare -x ${name}="${value.includes('\\') ? value.replaceAll('\\', '\\\\') : value}"`,
  },
  isHabit: (difference) => posix.isHabit(difference) || isTakenOver(difference),
};

function isTakenOver({ name, inherited }: Difference): boolean {
  return inherited !== undefined && (TAKEN_OVER.has(name) || (name.startsWith('BASH_') && name !== 'BASH_ENV'));
}
