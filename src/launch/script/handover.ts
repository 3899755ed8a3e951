// A profile may end in `exec sway`. The shell then reports no table, so a shim that it has become reports for it.
import { EACCES, failed } from '../base/errno.ts';
import { LOADING } from '../base/own-variables.ts';
import { readProcessStatus } from '../base/process-status.ts';
import type { Bytes, Files } from '../base/system.ts';
import type { LaunchContext } from '../report/context.ts';
import { isInsideScript, readToken, type Token } from './exemption.ts';
import { TABLE_DESCRIPTOR } from './inputs.ts';
import { shellNamed } from './shells/families.ts';

/** No entry of an environment, and no record of a table, is a word without `=`. */
const START = '\0handover\0';
const END = '\0end\0';
const ENVIRONMENT_LIMIT = 8 * 1024 * 1024;

/** If the script has ended in an `exec` that led here, reports what it had exported. The target must then not start. */
export function handOverExports(context: LaunchContext): boolean {
  const token = readToken(context);
  const entries = token?.exports && isInsideScript(context) ? exportsAtExec(context, token) : undefined;
  if (!entries) return false;
  context.trace('not starting: the script ends here');
  context.system.writeInherited(TABLE_DESCRIPTOR, START + entries.join('\0') + END);
  return true;
}

/** The entries that a shim has reported, with a NUL between them. */
export function findHandover(report: Bytes): Bytes | undefined {
  if (!report.endsWith(END)) return undefined;
  const start = report.indexOf(START);
  return start < 0 ? undefined : report.slice(start + START.length, report.indexOf(END, start));
}

/** The name of the program that has taken the place of the script's shell, if one has. */
export function findSuccessor(files: Files, shell: number): Bytes | undefined {
  const environment = readSuccessorEnvironment(files, shell);
  return environment === undefined ? undefined : readProcessStatus(files, shell)?.name;
}

function exportsAtExec({ system, inherited, target }: LaunchContext, token: Token): readonly Bytes[] | undefined {
  if (token.shell === system.pid) return inherited.entries;
  // Before the driver runs, the shell reads its startup files; a shim named like a shell is the interpreter itself.
  if (token.shell === undefined)
    return !shellNamed(target) && target !== 'busybox' && isChildOf(system.files, token)
      ? inherited.entries
      : undefined;
  // Behind a wrapper such as dbus-run-session. What that has added will not outlive it, and is left out.
  const environment = readSuccessorEnvironment(system.files, token.shell);
  return environment === 'closed' ? undefined : environment;
}

function isChildOf(files: Files, { pid }: Token): boolean {
  return readProcessStatus(files, 'self')?.parent === Number(pid);
}

/** The kernel shows the environment of a process's last exec, and only the driver adds the shell's id to the token. */
function readSuccessorEnvironment(files: Files, shell: number): Bytes[] | 'closed' | undefined {
  const file = files.read(`/proc/${shell}/environ`, ENVIRONMENT_LIMIT);
  if (failed(file)) return file === EACCES ? 'closed' : undefined;
  const entries = file.bytes.split('\0');
  return entries.some((entry) => entry.startsWith(`${LOADING}=`) && entry.endsWith(`:${shell}`)) ? entries : undefined;
}
