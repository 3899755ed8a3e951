import { fromRecord, toRecord } from './hosts/node/records.ts';
import { ownEnvironment, system } from './hosts/node/system.ts';
import type { System } from './launch/base/system.ts';
import { load, reasonNotToLoad } from './launch/load.ts';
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

export interface SyncManifestOptions {
  /** The manifest, or its folder. By default the one that the command line would take. */
  manifest?: string;
  /** Only these groups, and what they need. */
  groups?: readonly string[];
  /** Also take away what the manifest no longer lists. */
  prune?: boolean;
  /** Take away every link and unedited copy that was made from the manifest, and make none. */
  clean?: boolean;
  /** Change nothing, and run no hook. */
  dryRun?: boolean;
  /** What to do with a file in the way. `abort` by default. */
  onConflict?: 'abort' | 'skip' | 'backup';
  /** Use sudo where a folder needs root. */
  yes?: boolean;
}

export interface SyncChange {
  action: 'link' | 'copy' | 'hardlink' | 'keep' | 'skip' | 'remove' | 'write' | 'move' | 'back up' | 'put back';
  path: string;
  /** Where a link leads, what a copy is of, or where a backup goes. */
  to?: string;
  reason?: string;
}

export interface SyncResult {
  /** The number of the last run in the history, for `envshim restore`; null if nothing was changed. */
  id: number | null;
  dryRun: boolean;
  changes: SyncChange[];
  /** The folders that only root can write to. */
  sudo: string[];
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

/** Does what `envshim sync --json` does, and returns what it prints. It asks nothing and prints nothing. */
export async function syncManifest(options: SyncManifestOptions = {}): Promise<SyncResult> {
  const { manifest, groups = [], prune = false, clean = false, dryRun = false, onConflict = 'abort', yes } = options;
  if (!['abort', 'skip', 'backup'].includes(onConflict)) throw new TypeError('onConflict is abort, skip or backup');
  if (clean && groups.length > 0) throw new TypeError('clean is for the whole manifest, and takes no groups');
  const { requireSudo } = await import('./plan/change.ts');
  const { syncInStages } = await import('./dotfiles/sync-stages.ts');
  return syncInStages({
    manifest,
    groups,
    prune,
    clean,
    dryRun,
    hookOutput: 'none',
    resolveConflict: async () => onConflict,
    approve: (folders) => requireSudo(folders, yes === true, 'pass "yes: true" to use sudo'),
  });
}
