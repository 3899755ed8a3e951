import type { Directories } from '../base/directories.ts';
import type { Environment } from '../base/environment.ts';
import type { Bytes, LauncherSystem, System } from '../base/system.ts';
import type { Problem } from './problem.ts';

/** What every step of one launch knows, and where it reports. */
export interface Context {
  system: System;
  inherited: Environment;
  directories: Directories;
  /** The shim's name; empty when the environment is loaded for no program in particular. */
  target: Bytes;
  warn(problem: Problem): void;
  /** Notes that a step has just ended. */
  trace(step: string): void;
}

export interface LaunchContext extends Context {
  system: LauncherSystem;
}
