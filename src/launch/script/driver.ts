import type { Bytes } from '../base/system.ts';
import type { Shell } from './interpreter.ts';

/** Above 9, where no portable script's own redirections reach. */
const SCRIPT_DESCRIPTOR = 10;
export const TABLE_DESCRIPTOR = 11;

/** Ends every table, to tell a whole one from a part or from none. */
export const TABLE_END = 'exported\n';

const SCRIPT_PATH = `/dev/fd/${SCRIPT_DESCRIPTOR}`;
const TABLE_PATH = `/dev/fd/${TABLE_DESCRIPTOR}`;

/** Built-ins alone, which cost no process and work whatever has become of PATH. */
const PRINT_TABLE: Record<Shell, string> = {
  posix: 'export -p; echo exported',
  zsh:
    '() { emulate -LR zsh; for 1 in ${(k)parameters[(R)(scalar|integer|float)*-export*]}; ' +
    'do builtin print -rN -- "$1=${${(P)1}%%${(#):-0}*}"; done; builtin print exported }',
  fish: 'for envshim_name in (set -xn); printf "%s=%s\\0" $envshim_name "$$envshim_name"; end; echo exported',
};

/**
 * What the interpreter reads, by descriptor. A shell gets one line on stdin that sources the script
 * and then reports the export table. Commands in the script thus find stdin at its end.
 */
export function driverInputs(shell: Shell | undefined, script: Bytes, exports: boolean): Map<number, Bytes> {
  if (!shell) return new Map([[0, script.endsWith('\n') ? script : `${script}\n`]]);
  // A last command that succeeds tells a script that ran to its end from one that stopped.
  const body = exports ? `${script}\n\n:\n` : `${withoutLastExec(script)}\n`;
  const driver = shell === 'fish' ? fishDriver() : bourneDriver(PRINT_TABLE[shell]);
  return new Map<number, Bytes>().set(0, driver).set(SCRIPT_DESCRIPTOR, body);
}

/** For a system without /dev/fd, such as a bare chroot: no table, and the script is read in one piece. */
export function plainInputs(shell: Shell | undefined, script: Bytes): Map<number, Bytes> {
  return driverInputs(undefined, shell && shell !== 'fish' ? `{ :; ${script}\n\n}` : script, false);
}

/** The trap covers `exit` and errors; the explicit report covers a script that sets a trap of its own. */
function bourneDriver(printTable: string): Bytes {
  const report = `{ ${printTable}; } >>${TABLE_PATH}`;
  const onExit = `{ [ "\${1-}" = envshim-reported ] || ${report}; } 2>&-`;
  return `trap '${onExit}' EXIT; . ${SCRIPT_PATH}; { set -- envshim-reported $?; set +x; ${report}; } 2>&-; exit $2\n`;
}

function fishDriver(): Bytes {
  return `source <${SCRIPT_PATH}; set -l envshim_status $status; begin; ${PRINT_TABLE.fish}; end >>${TABLE_PATH}; exit $envshim_status\n`;
}

/** A closing `exec printenv` prints the same without the `exec`, and then leaves a table. */
function withoutLastExec(script: Bytes): Bytes {
  return script.includes('exec ') ? script.replace(/\nexec +((\S*\/)?(print)?env( +-0)?\s*)$/, '\n$1') : script;
}
