import { type Changes, filterChanges, fitsKernel, NO_CHANGES } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import { listSome } from '../report/problem.ts';
import { type Evidence, exportedChanges, printedChanges } from './changes.ts';
import { MOST_STRAY_LINES, type Printed } from './output.ts';

export const GUARD_EXEC = 'guard that line with a test that ENVSHIM_LOADING is empty';

export interface ScriptResult {
  /** A script that `failed` may still have changes; one that was `stopped` or is `unusable` has none. */
  outcome: 'succeeded' | 'failed' | 'stopped' | 'unusable';
  changes: Changes;
  /** What the script printed, and the numbers of the lines in it that were skipped. */
  printed?: { output: Bytes; strayLines: readonly number[] };
  interruptedBy?: number;
}

/** A script whose interpreter has exited. */
export interface FinishedScript {
  path: Bytes;
  status: number;
  evidence: Evidence;
}

/** The result under `exports`. */
export function takeExports(context: Context, { path: file, status, evidence }: FinishedScript): ScriptResult {
  if (!evidence.table) {
    const cause = 'ended in "exec", or under its own EXIT trap, before its exports could be read';
    context.warn({
      file,
      cause,
      starting: 'without it',
      remedy: GUARD_EXEC,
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
export function takePrinted(
  context: Context,
  { path: file, status, evidence }: FinishedScript,
  printed: Printed,
  output: Bytes,
): ScriptResult {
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
  return {
    outcome: status === 0 ? 'succeeded' : 'failed',
    changes,
    printed: { output, strayLines: printed.strayLines },
  };
}

function warnOfStrayLines(context: Context, file: Bytes, { strayLines, hasShellCode }: Printed): void {
  const several = strayLines.length > 1;
  const lines = strayLines.length < MOST_STRAY_LINES ? listSome(strayLines) : `${strayLines[0]} and very many more`;
  context.warn({
    file,
    cause: `${several ? 'lines' : 'line'} ${lines} of its output ${several ? 'are' : 'is'} not NAME=value`,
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
