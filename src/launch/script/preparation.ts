import type { Environment } from '../base/environment.ts';
import { failed } from '../base/errno.ts';
import type { Bytes } from '../base/system.ts';
import type { Configuration } from '../config/configuration.ts';
import { DURATION_HINT, parseDuration } from '../config/duration.ts';
import type { TextFile } from '../config/text-file.ts';
import type { Context } from '../report/context.ts';
import type { Fault } from '../report/problem.ts';
import { mayAnswerPrintenv } from './closing-printenv.ts';
import { findInterpreter, identifyShell, parseShebang } from './interpreter.ts';
import type { Shell } from './shells/shell.ts';

const DEFAULT_TIMEOUT_MS = 10_000;

export interface ScriptJob {
  script: TextFile;
  configuration: Configuration;
  /** What the script sees: the inherited environment and the env file. */
  base: Environment;
}

/** How a script is going to be run. */
export interface PreparedRun {
  interpreter: Bytes;
  args: readonly Bytes[];
  shell: Shell | undefined;
  /** The same, unless /dev/fd is missing, through which it would report its exports. */
  drivenShell: Shell | undefined;
  exports: boolean;
  /** A closing `printenv` may be answered from the export table. */
  answersPrintenv: boolean;
  timeout: number;
  /** False if the limit is not the user's to raise. */
  mayWaitLonger: boolean;
  deadline: number;
}

export function prepareRun(context: Context, { script, base, configuration }: ScriptJob): PreparedRun | Fault {
  const { system } = context;
  const shebang = parseShebang(script.text);
  const interpreter = findInterpreter(system.files, shebang, base.get('PATH'));
  if (!interpreter)
    return { cause: `its interpreter ${shebang.command} was not found`, remedy: 'install it, or mend the first line' };

  const shell = identifyShell(system.files, shebang, interpreter);
  const drivenShell = failed(system.files.stat('/dev/fd/')) ? undefined : shell;
  const exports = configuration.settings.exports && drivenShell !== undefined;
  if (configuration.settings.exports && !exports) {
    const needs = shell ? '/dev/fd, which is missing' : 'sh, dash, bash, zsh, ksh, mksh, BusyBox ash or fish';
    context.warn({ file: script.path, cause: `"exports" needs ${needs}`, starting: 'with what the script prints' });
  }
  const wanted = chooseTimeout(context, configuration);
  const timeLeft = Math.max(Math.round(((context.deadline ?? Infinity) - system.now()) / 100) * 100, 0);
  const timeout = Math.min(wanted, timeLeft);
  return {
    interpreter,
    args: shebang.args,
    shell,
    drivenShell,
    exports,
    answersPrintenv:
      !exports && drivenShell !== undefined && mayAnswerPrintenv(drivenShell, shebang.args, script.text, base),
    timeout,
    mayWaitLonger: timeout === wanted,
    deadline: system.now() + timeout,
  };
}

function chooseTimeout(context: Context, { settings }: Configuration): number {
  const override = context.inherited.get('ENVSHIM_TIMEOUT');
  const overridden = override ? parseDuration(override) : undefined;
  if (override && !overridden) {
    context.warn({
      file: 'ENVSHIM_TIMEOUT',
      cause: 'not a duration',
      starting: 'with the usual time limit',
      remedy: DURATION_HINT,
    });
  }
  return overridden ?? settings.timeout ?? DEFAULT_TIMEOUT_MS;
}
