import type { Bytes } from '../../base/system.ts';
import { BASH_FACTS } from './bash-facts.ts';
import { AT_CLOSING, beforeEachPrompt, withoutHook } from './bash-prompt.ts';
import { BASH_TYPES, changingVariables } from './bourne-variables.ts';
import { bourneDriver, posix, shellQuote } from './posix.ts';
import { type Difference, type DriverPlan, nameSet, type Shell } from './shell.ts';

const TAKEN_OVER = nameSet(
  'BASH BASHOPTS BASHPID SHELLOPTS COMP_WORDBREAKS DIRSTACK GROUPS PIPESTATUS POSIXLY_CORRECT',
);

const READ_ONLY = nameSet(`
  BASHOPTS BASHPID BASH_VERSINFO EUID GROUPS HISTCMD LINENO OPTIND PPID RANDOM SECONDS SHELLOPTS SRANDOM UID`);

export const bash: Shell = {
  ...posix,
  names: ['bash'],
  driver,
  disarmsErrexit: true,
  table: {
    ...posix.table,
    spelling: ['declare -x ', '="', '"', '\\"'],
  },
  isHabit: (difference) => posix.isHabit(difference) || isTakenOver(difference),
  dialect: {
    ...posix.dialect,
    readOnly: READ_ONLY,
    numeric: nameSet('MAILCHECK'),
    ...changingVariables('export -n', BASH_TYPES),
    beforeEachPrompt,
    facts: BASH_FACTS,
    atClosing: AT_CLOSING,
    withoutHook,
  },
};

/** BASH_SOURCE is empty once the script itself has returned. */
const DISARM_ERREXIT = `trap '{ [[ \${BASH_SOURCE-} ]] || \\builtin set +e; } 2>&-' RETURN`;

/** Where a backslash can be half a character, bash would not escape it. There the table is printed byte by byte. */
const PRINT_TABLE = [
  String.raw`if [[ $'\xe0\x5c' == ? ]]`,
  String.raw`then (\builtin set +aeu; [[ $(\builtin declare -p LC_ALL) == 'declare -x'* ]] && \builtin declare -p LC_ALL`,
  String.raw`\builtin export -n LC_ALL; LC_ALL=C; \builtin declare -px)`,
  String.raw`else \builtin declare -px`,
  String.raw`fi; \builtin echo exported`,
].join('; ');

function driver(plan: DriverPlan): Bytes {
  // A syntax error gives 2, and so may a last command.
  const parses = `BASH_ENV= "$BASH" -O extglob -n ${shellQuote(plan.script)}`;
  return bourneDriver(plan, {
    builtin: '\\builtin',
    printTable: PRINT_TABLE,
    prepare: plan.exports ? DISARM_ERREXIT : undefined,
    wasAborted: plan.copy ? '[[ $2 == 2 ]]' : `{ [[ $2 == 2 ]] && ! ${parses}; }`,
  });
}

function isTakenOver({ name, inherited }: Difference): boolean {
  return inherited !== undefined && (TAKEN_OVER.has(name) || (name.startsWith('BASH_') && name !== 'BASH_ENV'));
}
