import { toBytes, toText } from '../hosts/node/bytes.ts';
import { findDirectories } from '../launch/base/directories.ts';
import type { Environment } from '../launch/base/environment.ts';
import type { System } from '../launch/base/system.ts';
import type { Context } from '../launch/report/context.ts';
import { describeProblem, type Problem } from '../launch/report/problem.ts';

export interface Warning extends Problem {
  /** The whole problem as one line of text. */
  message: string;
}

export interface TimedStep {
  step: string;
  milliseconds: number;
}

/** A context that keeps what a launch would have said, for the library and the command line to pass on. */
export interface RecordingContext extends Context {
  warnings: Warning[];
  steps: TimedStep[];
}

export function createRecordingContext(system: System, inherited: Environment, target = ''): RecordingContext {
  let lastStepEnded = system.now();
  const context: RecordingContext = {
    system,
    inherited,
    target: toBytes(target),
    directories: findDirectories(system, inherited),
    warnings: [],
    steps: [],
    warn(problem) {
      // Nothing is being started here, whatever the target.
      const message = describeProblem(problem, { target: '', directories: context.directories });
      context.warnings.push({ ...problem, message: toText(message) });
    },
    trace(step) {
      const now = system.now();
      context.steps.push({ step: toText(step), milliseconds: Math.round((now - lastStepEnded) * 10) / 10 });
      lastStepEnded = now;
    },
  };
  return context;
}
