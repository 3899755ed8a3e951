import type { Environment } from '../base/environment.ts';
import { failed } from '../base/errno.ts';
import type { Bytes } from '../base/system.ts';
import type { Configuration } from '../config/configuration.ts';
import { DURATION_HINT, parseDuration } from '../config/duration.ts';
import type { TextFile } from '../config/text-file.ts';
import type { Context } from '../report/context.ts';
import type { Fault } from '../report/problem.ts';
import { findInterpreter, parseShebang, type Shebang, type Shell } from './interpreter.ts';

const DEFAULT_TIMEOUT_MS = 10_000;

export interface ScriptJob {
  script: TextFile;
  configuration: Configuration;
  /** What the script sees: the inherited environment and the env file. */
  base: Environment;
}

/** How a script is going to be run. */
export interface RunPlan {
  shebang: Shebang;
  interpreter: Bytes;
  /** Set if the interpreter is a shell that can be made to report its exports. */
  drivenShell: Shell | undefined;
  exports: boolean;
  timeout: number;
  deadline: number;
}

export function planRun(context: Context, { script, base, configuration }: ScriptJob): RunPlan | Fault {
  const { system } = context;
  const shebang = parseShebang(script.text);
  const interpreter = findInterpreter(system.files, shebang, base.get('PATH'));
  if (!interpreter)
    return { cause: `its interpreter ${shebang.command} was not found`, remedy: 'install it, or mend the first line' };

  const drivenShell = failed(system.files.stat('/dev/fd/')) ? undefined : shebang.shell;
  const exports = configuration.settings.exports && drivenShell !== undefined;
  if (configuration.settings.exports && !exports) {
    const needs = shebang.shell ? '/dev/fd, which is missing' : 'sh, dash, bash, zsh, BusyBox ash or fish';
    context.warn({ file: script.path, cause: `"exports" needs ${needs}`, starting: 'with what the script prints' });
  }
  const timeout = chooseTimeout(context, configuration);
  return { shebang, interpreter, drivenShell, exports, timeout, deadline: system.now() + timeout };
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
