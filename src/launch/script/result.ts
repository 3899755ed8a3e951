import type { Context } from '../context.ts';
import { type Changes, filterChanges, fitsKernel, NO_CHANGES } from '../environment.ts';
import { listSome } from '../problem.ts';
import type { Bytes } from '../system.ts';
import { type Evidence, exportedChanges, printedChanges } from './changes.ts';
import { guessNotation, TableReader } from './export-table.ts';
import { OutputReader, type Printed } from './output.ts';
import type { RunPlan, ScriptJob } from './plan.ts';

export interface ScriptResult {
  /** A script that `failed` may still have changes; one that was `stopped` or is `unusable` has none. */
  outcome: 'succeeded' | 'failed' | 'stopped' | 'unusable';
  changes: Changes;
  /** The lines of output that were skipped. */
  strayLines?: readonly number[];
  interruptedBy?: number;
}

/** Turns what a script left behind into changes, and warns of what is amiss. */
export class ResultReader {
  private readonly context: Context;
  private readonly job: ScriptJob;
  private readonly plan: RunPlan;
  private table: TableReader | undefined;
  private output: OutputReader | undefined;

  constructor(context: Context, job: ScriptJob, plan: RunPlan) {
    this.context = context;
    this.job = job;
    this.plan = plan;
  }

  /** Takes time in proportion to the environment, so it is called while the script runs. */
  prepare(): void {
    const { drivenShell, interpreter, exports } = this.plan;
    const { base } = this.job;
    if (drivenShell)
      this.table = new TableReader(
        base,
        drivenShell,
        guessNotation(this.context.system.files, drivenShell, interpreter),
      );
    if (!exports) this.output = new OutputReader(base);
  }

  /** Undefined if the deadline passed while the output was read. */
  read(status: number, output: Bytes, report: Bytes): ScriptResult | undefined {
    const {
      context,
      job: { script, base },
      plan,
    } = this;
    const evidence = { script: script.text, base, shell: plan.shebang.shell, table: this.table?.read(report) };
    const finished = { path: script.path, status, evidence };
    return this.output
      ? takePrinted(context, finished, this.output, output, plan.deadline)
      : takeExports(context, finished);
  }
}

/** A script whose interpreter has exited. */
interface FinishedScript {
  path: Bytes;
  status: number;
  evidence: Evidence;
}

/** The result under `exports`. */
function takeExports(context: Context, { path: file, status, evidence }: FinishedScript): ScriptResult {
  if (!evidence.table) {
    const cause = 'ended in "exec", or under its own EXIT trap, before its exports could be read';
    context.warn({
      file,
      cause,
      starting: 'without it',
      remedy: 'guard that line with a test that ENVSHIM_LOADING is empty',
      fatal: true,
    });
    return { outcome: 'unusable', changes: NO_CHANGES };
  }
  if (status !== 0)
    context.warn({
      file,
      cause: `stopped early with status ${status}`,
      starting: 'with what it had exported by then',
      fatal: true,
    });
  const changes = withoutOversized(context, file, exportedChanges(evidence, evidence.table));
  return { outcome: status === 0 ? 'succeeded' : 'failed', changes };
}

/** The result of a script that prints. */
function takePrinted(
  context: Context,
  finished: FinishedScript,
  reader: OutputReader,
  output: Bytes,
  deadline: number,
): ScriptResult | undefined {
  const { path: file, status, evidence } = finished;
  evidence.table?.forEach((value, name) => {
    if (value?.includes('\n')) reader.expect(name, value);
  });
  const printed = reader.read(output, () => context.system.now() > deadline);
  if (!printed) return undefined;

  if (status !== 0) {
    const remedy = 'if its last command may fail, end it with "true"';
    context.warn({
      file,
      cause: `exited with status ${status}`,
      starting: 'with what it printed',
      remedy,
      fatal: true,
    });
  } else if (!printed.hasRecords && evidence.table && exportedChanges(evidence, evidence.table).size > 0) {
    const remedy = 'end it with "printenv", or add the line "# envshim: exports"';
    context.warn({ file, cause: 'exports variables but prints none', starting: 'without them', remedy });
  }
  if (printed.strayLines.length > 0) warnOfStrayLines(context, file, printed);
  const changes = withoutOversized(context, file, printedChanges(evidence, printed));
  return { outcome: status === 0 ? 'succeeded' : 'failed', changes, strayLines: printed.strayLines };
}

function warnOfStrayLines(context: Context, file: Bytes, { strayLines, hasShellCode }: Printed): void {
  const several = strayLines.length > 1;
  context.warn({
    file,
    cause: `${several ? 'lines' : 'line'} ${listSome(strayLines)} of its output ${several ? 'are' : 'is'} not NAME=value`,
    starting: `without ${several ? 'those lines' : 'that line'}`,
    remedy: hasShellCode
      ? 'for shell code such as "export", eval that output inside the script'
      : 'send messages to stderr with >&2',
  });
}

function withoutOversized(context: Context, file: Bytes, changes: Changes): Changes {
  const fitting = filterChanges(changes, (name, value) => fitsKernel(name, value ?? ''));
  if (fitting.size === changes.size) return changes;
  const oversized = [...changes.keys()].filter((name) => !fitting.has(name));
  context.warn({
    file,
    cause: `the kernel's 128 KiB for one variable is too little for ${listSome(oversized)}`,
    starting: 'with the other changes',
  });
  return fitting;
}
