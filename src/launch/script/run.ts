import { type ChildResult, runChild, type Supervision } from '../base/child.ts';
import { type Changes, NO_CHANGES } from '../base/environment.ts';
import { describeErrno, type Errno, failed } from '../base/errno.ts';
import { LOADING, TARGET } from '../base/own-variables.ts';
import type { Bytes, ChildEvent } from '../base/system.ts';
import { formatDuration } from '../config/duration.ts';
import type { Context } from '../report/context.ts';
import type { Fault } from '../report/problem.ts';
import { driverInputs, plainInputs, TABLE_DESCRIPTOR } from './driver.ts';
import { beginExemption } from './exemption.ts';
import { planRun, type RunPlan, type ScriptJob } from './plan.ts';
import type { ScriptResult } from './result.ts';
import { ResultReader } from './result-reader.ts';

const OUTPUT_LIMIT = 4 * 1024 * 1024;
const WITHOUT_TABLE = new Map([[1, OUTPUT_LIMIT]]);
/** Quoting can make the table four times the size of what it holds. */
const WITH_TABLE = new Map([...WITHOUT_TABLE, [TABLE_DESCRIPTOR, 4 * OUTPUT_LIMIT]]);

/** `standIn` supplies changes for a script that had to be stopped, if there are any to be had. */
export async function runScript(context: Context, job: ScriptJob, standIn?: Changes): Promise<ScriptResult> {
  const giveUp = (outcome: 'stopped' | 'unusable', fault: Fault): ScriptResult => {
    const changes = outcome === 'stopped' ? standIn : undefined;
    const starting = changes ? 'with its cached result' : 'without it';
    context.warn({ file: job.script.path, ...fault, starting, fatal: true });
    return { outcome, changes: changes ?? NO_CHANGES };
  };

  const plan = planRun(context, job);
  if ('cause' in plan) return giveUp('unusable', plan);
  const reader = new ResultReader(context, job, plan);
  const run = await runInterpreter(context, job, plan, {
    meanwhile() {
      reader.prepare();
      job.configuration.fingerprint();
    },
    peek: (output) => reader.readAhead(output(1), output(TABLE_DESCRIPTOR)),
  });
  context.trace(`ran the script with ${plan.interpreter}`);
  if (failed(run))
    return giveUp('unusable', { cause: `its interpreter ${plan.interpreter} cannot be run: ${describeErrno(run)}` });

  const { ending } = run;
  if (ending.kind === 'interrupted') return { outcome: 'unusable', changes: NO_CHANGES, interruptedBy: ending.signal };
  if (ending.kind !== 'exited') return giveUp('stopped', describeStop(ending, plan.timeout));
  const result = reader.read(ending.status, run.output(1), run.output(TABLE_DESCRIPTOR));
  context.trace('read the result');
  return result ?? giveUp('stopped', describeStop({ kind: 'timed out' }, plan.timeout));
}

async function runInterpreter(
  context: Context,
  { script, base }: ScriptJob,
  plan: RunPlan,
  whileWaiting: Omit<Supervision, 'deadline'>,
): Promise<ChildResult | Errno> {
  const { interpreter, shebang, drivenShell, deadline } = plan;
  const exemption = beginExemption(context, script.path, deadline);
  const request = {
    path: interpreter,
    argv: [interpreter].concat(shebang.args),
    environment: base.with(new Map<Bytes, Bytes>().set(TARGET, context.target).set(LOADING, exemption.token)).entries,
    inputs: drivenShell
      ? driverInputs(drivenShell, script.text, plan.exports)
      : plainInputs(shebang.shell, script.text),
    outputLimits: drivenShell ? WITH_TABLE : WITHOUT_TABLE,
  };
  try {
    return await runChild(context.system, request, { deadline, ...whileWaiting });
  } finally {
    exemption.end();
  }
}

function describeStop(ending: ChildEvent, timeout: number): Fault {
  if (ending.kind === 'killed') return { cause: `killed by signal ${ending.signal}` };
  if (ending.kind === 'overflowed') return { cause: 'printed over 4 MiB' };
  return {
    cause: `no result after ${formatDuration(timeout)}`,
    remedy: `raise the limit with "# envshim: timeout=${formatDuration(3 * timeout)}"`,
  };
}
