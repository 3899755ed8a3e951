import type { Bytes } from '../../base/system.ts';
import { changingVariables, ZSH_TYPES } from './bourne-variables.ts';
import { BRACKET_TESTS, type FactSyntax, PROMPT_TEST } from './facts.ts';
import { bourneDriver, posix, shellQuote } from './posix.ts';
import { CLOSING_CODE, IS_OPEN, isDroppedPrompt, nameSet, RECORDS, type Shell } from './shell.ts';

/** Names that zsh supplies when they are missing. */
const FILLED_IN = nameSet('HOME LOGNAME');
/** Inherited names that it drops or overwrites as it starts. */
const TAKEN_OVER = nameSet(`
  IFS OPTIND OPTARG PS4 PROMPT4 PPID RANDOM SECONDS LINENO LINES COLUMNS HISTCMD HISTCHARS HISTSIZE SAVEHIST FUNCNEST
  UID EUID GID EGID USERNAME ARGC ERRNO TTY TTYIDLE KEYBOARD_HACK MODULE_PATH TRY_BLOCK_ERROR TRY_BLOCK_INTERRUPT
  CPUTYPE MACHTYPE OSTYPE VENDOR WATCH ZSH_ARGZERO ZSH_EVAL_CONTEXT ZSH_NAME ZSH_PATCHLEVEL ZSH_SUBSHELL ZSH_VERSION
  path cdpath fpath mailpath manpath module_path argv fignore histchars psvar status pipestatus signals watch
  zsh_eval_context options commands functions aliases history modules parameters`);

/** To set UID and its kin would change the shell's account, and the lower-case names are its arrays. */
const READ_ONLY = nameSet(`
  ARGC EGID EUID GID HISTCMD LINENO OPTIND PPID RANDOM SECONDS TTYIDLE UID USERNAME ZSH_EVAL_CONTEXT ZSH_SUBSHELL
  path cdpath fpath mailpath manpath module_path argv fignore psvar status pipestatus signals watch
  zsh_eval_context options commands functions aliases history modules parameters`);

/** zsh evaluates those of the second line when it uses them, though their type is text. */
const NUMERIC = nameSet(`
  COLUMNS ERRNO FUNCNEST HISTSIZE KEYTIMEOUT LINES LISTMAX LOGCHECK MAILCHECK SAVEHIST SHLVL ZLE_RPROMPT_INDENT
  BAUD DIRSTACKSIZE PERIOD REPORTMEMORY REPORTTIME TMOUT`);

const EXPORTED_NAMES = '${(k)parameters[(R)(scalar|integer|float)*-export*]}';
/** zsh can hold a NUL in a value, and an environment cannot. */
const VALUE_UP_TO_NUL = '${${(P)1}%%${(#):-0}*}';
const PRINT_TABLE = [
  '() { \\builtin emulate -LR zsh',
  `for 1 in ${EXPORTED_NAMES}; do \\builtin print -rN -- "$1=${VALUE_UP_TO_NUL}"; done`,
  '\\builtin print exported }',
].join('; ');

const FACTS: FactSyntax = {
  exported: (name, value) => `[[ \${(t)${name}} == *-export* && $${name} == ${shellQuote(value)} ]]`,
  notExported: (name) => `[[ \${(t)${name}} != *-export* ]]`,
  ...BRACKET_TESTS,
  hasEntries: (folder, count) => `() { (($# == ${count})) } ${shellQuote(folder)}/*(NDoN)`,
  holds,
  all: (tests) => tests.join(' &&\n'),
  keep: (test) => `typeset -g ${PROMPT_TEST}=${shellQuote(test)}; typeset -g +x ${PROMPT_TEST}\n`,
};

export const zsh: Shell = {
  ...posix,
  names: ['zsh'],
  driver: (plan) =>
    bourneDriver(plan, { builtin: '\\builtin', printTable: PRINT_TABLE, wasAborted: '[[ $2 == 126 ]]' }),
  table: RECORDS,
  isHabit: (difference) =>
    difference.inherited === undefined
      ? FILLED_IN.has(difference.name)
      : isDroppedPrompt(difference) || TAKEN_OVER.has(difference.name),
  dialect: {
    ...posix.dialect,
    readOnly: READ_ONLY,
    numeric: NUMERIC,
    ...changingVariables('typeset -g +x', ZSH_TYPES),
    beforeEachPrompt,
    facts: FACTS,
  },
};

/** `$(<file)` drops the closing newlines, so the size stands for those. */
function holds(file: Bytes, bytes: Bytes): Bytes {
  let end = bytes.length;
  while (bytes[end - 1] === '\n') end--;
  const hasSize = `() { (($#)) } ${shellQuote(file)}(N-.L${bytes.length})`;
  return `${hasSize} && [[ "$(<${shellQuote(file)})" == ${shellQuote(bytes.slice(0, end))} ]]`;
}

/**
 * Before each command too, since the terminal may have stood idle during an edit. A trace would show the files' text.
 * Project tools put old values back at a `cd`, so from the first prompt on it follows them there as well.
 */
function beforeEachPrompt(launcher: Bytes, ask: Bytes): Bytes {
  return `if [[ -o interactive ]]; then
  _envshim_unchanged() {
    emulate -L zsh +o aliases +o multibyte
    [[ -n $${PROMPT_TEST} ]] && eval "$${PROMPT_TEST}" 2>/dev/null
  }
  _envshim_hook() {
    emulate -L zsh +o xtrace +o verbose
    unset ${CLOSING_CODE} ${IS_OPEN}
    if ! _envshim_unchanged && [[ -x ${shellQuote(launcher)} ]]; then ${ask}; fi
    chpwd_functions=(\${chpwd_functions:#_envshim_moved} _envshim_moved)
  }
  _envshim_moved() { ((ZSH_SUBSHELL)) || [[ -n \${${IS_OPEN}-} ]] || _envshim_hook; }
  typeset -ga chpwd_functions precmd_functions preexec_functions
  [[ " \${precmd_functions[*]} " == *' _envshim_hook '* ]] || precmd_functions+=(_envshim_hook)
  [[ " \${preexec_functions[*]} " == *' _envshim_hook '* ]] || preexec_functions+=(_envshim_hook)
fi
`;
}
