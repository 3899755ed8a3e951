import type { Context } from '../launch/context.ts';
import { findDirectories } from '../launch/directories.ts';
import type { Environment } from '../launch/environment.ts';
import { describeProblem, type Problem } from '../launch/problem.ts';
import type { System } from '../launch/system.ts';
import { toBytes, toText } from './bytes.ts';

export interface Warning extends Problem {
  /** The whole problem as one line of text. */
  message: string;
}

export interface Step {
  step: string;
  milliseconds: number;
}

/** A context that keeps what a launch would have said, for the library and the command line to pass on. */
export interface RecordingContext extends Context {
  warnings: Warning[];
  steps: Step[];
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
