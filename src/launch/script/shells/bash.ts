import type { Bytes } from '../../base/system.ts';
import { bourneDriver, changingVariables, evaluate, posix, shellQuote } from './posix.ts';
import { CLOSING_CODE, type Difference, type DriverPlan, IS_OPEN, nameSet, type Shell } from './shell.ts';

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
    spell: (name, value) => `declare -x ${name}="${value.includes('\\') ? value.replaceAll('\\', '\\\\') : value}"`,
  },
  isHabit: (difference) => posix.isHabit(difference) || isTakenOver(difference),
  dialect: { ...posix.dialect, readOnly: READ_ONLY, ...changingVariables('export -n'), beforeEachPrompt },
};

/** BASH_SOURCE is empty once the script itself has returned. */
const DISARM_ERREXIT = `trap '{ [[ \${BASH_SOURCE-} ]] || \\builtin set +e; } 2>&-' RETURN`;

function driver(plan: DriverPlan): Bytes {
  // A syntax error gives 2, and so may a last command.
  const parses = `BASH_ENV= "$BASH" -O extglob -n ${shellQuote(plan.script)}`;
  return bourneDriver(plan, {
    builtin: '\\builtin',
    printTable: '\\builtin declare -px; \\builtin echo exported',
    prepare: plan.exports ? DISARM_ERREXIT : undefined,
    wasAborted: plan.copy ? '[[ $2 == 2 ]]' : `{ [[ $2 == 2 ]] && ! ${parses}; }`,
  });
}

/**
 * From 5.1 on PROMPT_COMMAND may be an array, and an element of our own survives a later assignment to it.
 * `&& :` hands on a status without tripping `set -e`, and `printf -v` survives a read-only variable.
 */
function beforeEachPrompt(command: readonly [Bytes, ...Bytes[]]): Bytes {
  return `if [[ $- == *i* ]]; then
  _envshim_hook() {
    local _envshim_status=$?
    unset ${CLOSING_CODE} ${IS_OPEN}
    if [[ -x ${shellQuote(command[0])} ]]; then ${evaluate(command)}; fi
    return $_envshim_status
  }
  if [[ \${PROMPT_COMMAND[*]-} == *_envshim_hook* ]]; then
    :
  elif ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501)); then
    printf -v 'PROMPT_COMMAND[100]' '_envshim_hook && :'
  else
    printf -v PROMPT_COMMAND '%s\\n_envshim_hook && :' "\${PROMPT_COMMAND-}"
  fi 2>/dev/null || :
fi
`;
}

function isTakenOver({ name, inherited }: Difference): boolean {
  return inherited !== undefined && (TAKEN_OVER.has(name) || (name.startsWith('BASH_') && name !== 'BASH_ENV'));
}
