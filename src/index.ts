import type { System } from './launch/base/system.ts';
import { load, reasonNotToLoad } from './launch/load.ts';
import { fromRecord, toRecord } from './node/records.ts';
import { ownEnvironment, system } from './node/system.ts';
import { createRecordingContext } from './user/recording.ts';

export interface LoadEnvironmentOptions {
  /** The program to load for, which the script sees as `ENVSHIM_TARGET`. Empty by default. */
  target?: string;
  /** The environment to start from. `process.env` by default. */
  env?: Record<string, string | undefined>;
}

export interface LoadedEnvironment {
  /** The whole environment, ready for `child_process` or `Object.assign(process.env, env)`. */
  env: Record<string, string>;
  /** One line for each problem, as a launch would have written to stderr. */
  warnings: string[];
}

/** Signals are the business of the program that uses the library. */
const systemWithoutSignals: System = { ...system, spawn: (request) => system.spawn(request, []) };

/** The environment that a launch would produce. A faulty script or env file gives warnings, not a rejection. */
export async function loadEnvironment({ target, env }: LoadEnvironmentOptions = {}): Promise<LoadedEnvironment> {
  const context = createRecordingContext(systemWithoutSignals, env ? fromRecord(env) : ownEnvironment(), target);
  const environment = reasonNotToLoad(context)
    ? context.inherited
    : (await load(context, { reuse: 'allowed' })).environment;
  return { env: toRecord(environment.entries), warnings: context.warnings.map(({ message }) => message) };
}
