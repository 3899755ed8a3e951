import type { Bytes } from '../base/system.ts';
import type { PreparedRun } from './preparation.ts';

/** Above 9, where no portable script's own redirections reach. */
const SCRIPT_DESCRIPTOR = 10;
export const TABLE_DESCRIPTOR = 11;

/** What the interpreter reads, by descriptor. A shell gets its driver on stdin, and sources the script from a pipe. */
export function interpreterInputs({ shell, drivenShell, exports }: PreparedRun, script: Bytes): Map<number, Bytes> {
  const inputs = new Map<number, Bytes>();
  if (!drivenShell) return inputs.set(0, withLastNewline(shell ? shell.asOneCommand(script) : script));
  // A last command that succeeds tells a script that ran to its end from one that stopped.
  const body = exports ? `${script}\n\n:\n` : `${withoutLastExec(script)}\n`;
  const driver = drivenShell.driver(`/dev/fd/${SCRIPT_DESCRIPTOR}`, `/dev/fd/${TABLE_DESCRIPTOR}`);
  return inputs.set(0, driver).set(SCRIPT_DESCRIPTOR, body);
}

function withLastNewline(script: Bytes): Bytes {
  return script.endsWith('\n') ? script : `${script}\n`;
}

/** A closing `exec printenv` prints the same without the `exec`, and then leaves a table. */
function withoutLastExec(script: Bytes): Bytes {
  return script.includes('exec ') ? script.replace(/\nexec +((\S*\/)?(print)?env( +-0)?\s*)$/, '\n$1') : script;
}
