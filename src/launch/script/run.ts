import { type ChildResult, runChild } from '../child.ts';
import type { Configuration } from '../config/configuration.ts';
import { DURATION_HINT, formatDuration, parseDuration } from '../config/duration.ts';
import type { TextFile } from '../config/text-file.ts';
import type { Context } from '../context.ts';
import { type Changes, type Environment, NO_CHANGES } from '../environment.ts';
import { describeErrno, failed } from '../errno.ts';
import { LOADING, TARGET } from '../own-variables.ts';
import type { Problem } from '../problem.ts';
import type { ChildEvent } from '../system.ts';
import { driverInputs, plainInputs, TABLE_DESCRIPTOR } from './driver.ts';
import { beginExemption } from './exemption.ts';
import { parseExportTable } from './export-table.ts';
import { findInterpreter, parseShebang } from './interpreter.ts';
import { OutputReader } from './output.ts';
import { takeExports, takePrinted } from './result.ts';

const DEFAULT_TIMEOUT_MS = 10_000;
const OUTPUT_LIMIT = 4 * 1024 * 1024;
/** Quoting can make the table four times the size of what it holds. */
const TABLE_LIMIT = 4 * OUTPUT_LIMIT;

export interface ScriptJob {
  script: TextFile;
  configuration: Configuration;
  /** What the script sees: the inherited environment and the env file. */
  base: Environment;
}

export interface ScriptResult {
  /** A script that `failed` may still have changes; one that was `stopped` or is `unusable` has none. */
  outcome: 'succeeded' | 'failed' | 'stopped' | 'unusable';
  changes: Changes;
  /** The lines of output that were skipped. */
  strayLines?: readonly number[];
  interruptedBy?: number;
}

export type Fault = Pick<Problem, 'cause' | 'remedy'>;

/** `standIn` supplies changes for a script that had to be stopped, if there are any to be had. */
export async function runScript(context: Context, job: ScriptJob, standIn?: Changes): Promise<ScriptResult> {
  const { system } = context;
  const { script, base, configuration } = job;
  const giveUp = (outcome: 'stopped' | 'unusable', fault: Fault): ScriptResult => {
    const changes = outcome === 'stopped' ? standIn : undefined;
    context.warn({
      file: script.path,
      ...fault,
      starting: changes ? 'with its cached result' : 'without it',
      fatal: true,
    });
    return { outcome, changes: changes ?? NO_CHANGES };
  };

  const shebang = parseShebang(script.text);
  const path = findInterpreter(system.files, shebang, base.get('PATH'));
  if (!path)
    return giveUp('unusable', {
      cause: `its interpreter ${shebang.command} was not found`,
      remedy: 'install it, or mend the first line',
    });
  const shell = failed(system.files.stat('/dev/fd/')) ? undefined : shebang.shell;
  const exports = configuration.settings.exports && shell !== undefined;
  if (configuration.settings.exports && !exports) {
    const cause = shebang.shell
      ? '"exports" needs /dev/fd, which is missing'
      : '"exports" needs sh, dash, bash, zsh, BusyBox ash or fish';
    context.warn({ file: script.path, cause, starting: 'with what the script prints' });
  }

  const timeout = chooseTimeout(context, configuration);
  const deadline = system.now() + timeout;
  const exemption = beginExemption(context, script.path, deadline);
  const request = {
    path,
    argv: [path, ...shebang.args],
    environment: base.with(
      new Map([
        [TARGET, context.target],
        [LOADING, exemption.token],
      ]),
    ).entries,
    inputs: shell ? driverInputs(shell, script.text, exports) : plainInputs(shebang.shell, script.text),
    outputLimits: new Map(
      shell
        ? [
            [1, OUTPUT_LIMIT],
            [TABLE_DESCRIPTOR, TABLE_LIMIT],
          ]
        : [[1, OUTPUT_LIMIT]],
    ),
  };
  let reader: OutputReader | undefined;
  const meanwhile = (): void => {
    configuration.fingerprint();
    if (!exports) reader = new OutputReader(base);
  };
  const run: ChildResult | number = await runChild(system, request, { deadline, meanwhile }).finally(exemption.end);
  context.trace(`ran the script with ${path}`);
  if (failed(run)) return giveUp('unusable', { cause: `its interpreter ${path} cannot be run: ${describeErrno(run)}` });
  const { ending } = run;
  if (ending.kind === 'interrupted') return { outcome: 'unusable', changes: NO_CHANGES, interruptedBy: ending.signal };
  if (ending.kind !== 'exited') return giveUp('stopped', describeStop(ending, timeout));

  const table = shell && parseExportTable(shell, run.output(TABLE_DESCRIPTOR));
  const evidence = { script: script.text, base, shell: shebang.shell, table };
  const finished = { path: script.path, status: ending.status, evidence };
  const result = reader
    ? takePrinted(context, finished, reader, run.output(1), deadline)
    : takeExports(context, finished);
  context.trace('read the result');
  return result ?? giveUp('stopped', describeStop({ kind: 'timed out' }, timeout));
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

function describeStop(ending: ChildEvent, timeout: number): Fault {
  if (ending.kind === 'killed') return { cause: `killed by signal ${ending.signal}` };
  if (ending.kind === 'overflowed') return { cause: 'printed over 4 MiB' };
  return {
    cause: `no result after ${formatDuration(timeout)}`,
    remedy: `raise the limit with "# envshim: timeout=${formatDuration(3 * timeout)}"`,
  };
}
