// Texts are compared by `test`, since `[[` follows nocasematch. A backslash keeps aliases off each command.

import type { Bytes } from '../../base/system.ts';
import { BRACKET_TESTS, type FactSyntax, PROMPT_TEST } from './facts.ts';
import { shellQuote } from './quote.ts';

/** An older bash has no `${NAME@a}`, and asks the launcher. */
const PREPARE = '[[ $BASH_VERSION > 4.4 ]] && \\local IFS= _envshim_seen _envshim_undo';

/** Has `*` match every name, and notes how to put the user's options back. */
const GLOB_ALL = String.raw`_envshim_undo=
\shopt -q dotglob || { \shopt -s dotglob; _envshim_undo+='\shopt -u dotglob;'; }
\shopt -q nullglob || { \shopt -s nullglob; _envshim_undo+='\shopt -u nullglob;'; }
\shopt -q failglob && { \shopt -u failglob; _envshim_undo+='\shopt -s failglob;'; }
[[ $- == *f* ]] && { \set +f; _envshim_undo+='\set -f;'; }`;

export const BASH_FACTS: FactSyntax = {
  exported: (name, value) =>
    `[[ \${${name}+1} && \${${name}@a} == *x* ]] && \\builtin test "$${name}" = ${shellQuote(value)}`,
  notExported: (name) => `[[ ! \${${name}+1} || \${${name}@a} != *x* ]]`,
  ...BRACKET_TESTS,
  hasEntries: (folder, count) => `[[ ! \${GLOBIGNORE-} ]] && { ${GLOB_ALL}
_envshim_seen=(${shellQuote(folder)}/*); \\eval "$_envshim_undo"; ((\${#_envshim_seen[@]} == ${count})); }`,
  holds,
  all: (tests) => [PREPARE, ...tests].join(' &&\n'),
  keep: (test) => `${PROMPT_TEST}=${shellQuote(test)}; export -n ${PROMPT_TEST}\n`,
};

/** Before 5.2, `$(<file)` forks and `read -d` takes a system call for each byte. The count shows a line that a NUL has cut. */
function holds(file: Bytes, bytes: Bytes): Bytes {
  const lines = bytes.split('\n').length - (bytes === '' || bytes.endsWith('\n') ? 1 : 0);
  const read = `[[ -f ${shellQuote(file)} ]] && \\builtin mapfile -n ${lines + 1} _envshim_seen <${shellQuote(file)}`;
  return `${read} && \\builtin test "\${#_envshim_seen[@]} \${_envshim_seen[*]-}" = ${shellQuote(`${lines} ${bytes}`)}`;
}
