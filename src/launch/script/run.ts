import { type ChildResult, runChild } from '../base/child.ts';
import { type Changes, NO_CHANGES } from '../base/environment.ts';
import { describeErrno, type Errno, failed } from '../base/errno.ts';
import { LOADING, TARGET } from '../base/own-variables.ts';
import type { Bytes, ChildEvent, ChildRequest } from '../base/system.ts';
import { formatDuration } from '../config/duration.ts';
import type { Context } from '../report/context.ts';
import type { Fault } from '../report/problem.ts';
import { beginExemption } from './exemption.ts';
import { findSuccessor } from './handover.ts';
import { interpreterEnvironment, interpreterInputs, TABLE_DESCRIPTOR } from './inputs.ts';
import { type PreparedRun, prepareRun, type ScriptJob } from './preparation.ts';
import { RunReader } from './reading.ts';
import { GUARD_EXEC, type ScriptResult, takeExports, takePrinted } from './result.ts';

const OUTPUT_LIMIT = 4 * 1024 * 1024;
const WITHOUT_TABLE = new Map([[1, OUTPUT_LIMIT]]);
/** Quoting can make the table four times the size of what it holds. */
const WITH_TABLE = new Map([...WITHOUT_TABLE, [TABLE_DESCRIPTOR, 4 * OUTPUT_LIMIT]]);

interface Finished extends ChildResult {
  /** The program that the shell had become when time ran out. */
  successor: Bytes | undefined;
}

/** `standIn` supplies changes for a script that had to be stopped, if there are any to be had. */
export async function runScript(context: Context, job: ScriptJob, standIn?: Changes): Promise<ScriptResult> {
  const giveUp = (outcome: 'stopped' | 'unusable', fault: Fault): ScriptResult => {
    const changes = outcome === 'stopped' ? standIn : undefined;
    const starting = changes ? 'with its cached result' : 'without it';
    context.warn({ file: job.script.path, ...fault, starting, fatal: true });
    return { outcome, changes: changes ?? NO_CHANGES };
  };

  const run = prepareRun(context, job);
  if ('cause' in run) return giveUp('unusable', run);
  const base = interpreterEnvironment(run, job.base);
  const reader = new RunReader(base, run, () => context.system.now() > run.deadline);
  const finished = await runInterpreter(context, { ...job, base }, run, reader);
  context.trace(`ran the script with ${run.interpreter}`);
  if (failed(finished))
    return giveUp('unusable', {
      cause: `its interpreter ${run.interpreter} cannot be run: ${describeErrno(finished)}`,
    });

  const { ending, output, successor } = finished;
  if (ending.kind === 'interrupted') return { outcome: 'unusable', changes: NO_CHANGES, interruptedBy: ending.signal };
  if (ending.kind !== 'exited') return giveUp('stopped', describeStop(ending, run, successor));

  const reading = reader.read(output);
  const evidence = { script: job.script.text, base, shell: run.shell, table: reading.table };
  const script = { path: job.script.path, status: ending.status, evidence };
  const result = run.exports
    ? takeExports(context, script)
    : reading.printed && takePrinted(context, script, reading.printed, reading.output);
  context.trace('read the result');
  return result ?? giveUp('stopped', describeStop({ kind: 'timed out' }, run));
}

async function runInterpreter(
  context: Context,
  { script, base, configuration }: ScriptJob,
  run: PreparedRun,
  reader: RunReader,
): Promise<Finished | Errno> {
  const exemption = beginExemption(context, script.path, run);
  const { args, inputs } = interpreterInputs(run, script);
  const request: ChildRequest = {
    path: run.interpreter,
    argv: [run.interpreter].concat(args),
    environment: base.with(new Map<Bytes, Bytes>().set(TARGET, context.target).set(LOADING, exemption.token)).entries,
    inputs,
    outputLimits: run.drivenShell ? WITH_TABLE : WITHOUT_TABLE,
    onOutput: (output) => reader.readIfReported(output),
  };
  const meanwhile = (): void => {
    reader.prepare();
    configuration.fingerprint();
  };
  let successor: Bytes | undefined;
  const onTimeout = (pid: number): void => {
    successor = findSuccessor(context.system.files, pid);
  };
  try {
    const result = await runChild(context.system, request, { deadline: run.deadline, meanwhile, onTimeout });
    return failed(result) ? result : { ending: result.ending, output: result.output, successor };
  } finally {
    exemption.end();
  }
}

function describeStop(ending: ChildEvent, { timeout, mayWaitLonger }: PreparedRun, successor?: Bytes): Fault {
  if (ending.kind === 'killed') return { cause: `killed by signal ${ending.signal}` };
  if (ending.kind === 'overflowed') return { cause: 'printed over 4 MiB' };
  if (successor)
    return {
      cause: `no result after ${formatDuration(timeout)}, because "exec" replaced it with ${successor}`,
      remedy: GUARD_EXEC,
    };
  return {
    cause: `no result after ${formatDuration(timeout)}`,
    remedy: mayWaitLonger
      ? `raise the limit with "# envshim: timeout=${formatDuration(3 * timeout)}"`
      : 'systemd cannot wait longer; skip what is slow when ENVSHIM_TARGET is systemd',
  };
}
