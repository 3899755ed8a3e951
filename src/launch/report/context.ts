import type { Directories } from '../base/directories.ts';
import type { Environment } from '../base/environment.ts';
import type { Bytes, LauncherSystem, System } from '../base/system.ts';
import { LONGEST_LIST, listSome, type Problem } from './problem.ts';

/** What every step of one launch knows, and where it reports. */
export interface Context {
  system: System;
  inherited: Environment;
  directories: Directories;
  /** The shim's name; empty when the environment is loaded for no program in particular. */
  target: Bytes;
  /** When the script must have ended, whatever its own time limit. */
  deadline?: number;
  warn(problem: Problem): void;
  /** Notes that a step has just ended. */
  trace(step: string): void;
}

export interface LaunchContext extends Context {
  system: LauncherSystem;
}

/** Warns of a file's first few mistakes one by one, and of the rest together. */
export function warnOfEach(context: Context, problems: readonly Problem[], starting = 'without them'): void {
  for (const problem of problems.slice(0, LONGEST_LIST)) context.warn(problem);
  const [next] = problems.slice(LONGEST_LIST);
  if (!next) return;
  const lines = problems.slice(LONGEST_LIST).map(({ line }) => line ?? 0);
  const where = lines.length > LONGEST_LIST ? `from line ${next.line} on` : `on line ${listSome(lines)}`;
  context.warn({ file: next.file, cause: `more mistakes ${where}`, starting });
}

/** For a load that runs the same files several times. */
export function withoutRepeats(context: Context): Context {
  const said = new Set<string>();
  const warn = (problem: Problem): void => {
    const key = `${problem.file}:${problem.line}:${problem.cause}`;
    if (!said.has(key)) context.warn(problem);
    said.add(key);
  };
  return { ...context, warn };
}
