import { bourneDriver, posix } from './posix.ts';
import { nameSet, RECORDS, type Shell } from './shell.ts';

/** Names that these shells export, or overwrite, for their own ends. */
const OWN = nameSet('A__z _AST_FEATURES KSH_VERSION KSHEGID KSHGID KSHUID BASHPID PGRP PIPESTATUS USER_ID');

/** Each ksh has its own escapes in `export -p`, so the values are printed as they are. */
const PRINT_TABLE = [
  String.raw`\typeset +x | while IFS= \command read -r _envshim_name`,
  'do case $_envshim_name in *[!A-Za-z0-9_]*) \\continue;; esac',
  '\\eval "_envshim_entry=\\${$_envshim_name+$_envshim_name=\\"\\$$_envshim_name\\"}"',
  String.raw`\command print -rn -- "$_envshim_entry"`,
  String.raw`\command print -n '\0'`,
  'done',
  String.raw`\command print exported`,
].join('; ');

/** ksh93 and mksh. */
export const ksh: Shell = {
  ...posix,
  names: ['ksh', 'mksh', 'lksh'],
  driver: (plan) =>
    bourneDriver(plan, {
      builtin: '\\command',
      // A subshell keeps the loop's variables from the script's own EXIT trap, and `+a` keeps them from the table.
      printTable: `(\\set +aeu; ${PRINT_TABLE})`,
      // What ksh93 gives for a syntax error.
      wasAborted: '[[ $2 == 3 ]]',
    }),
  withoutHistory: new Map([['HISTFILE', '/dev/null']]),
  table: RECORDS,
  isHabit: (difference) => OWN.has(difference.name) || posix.isHabit(difference),
};
