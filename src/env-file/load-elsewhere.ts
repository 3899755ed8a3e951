// Loading the files for a process other than the caller, which says only where they are.

import { resolve } from 'node:path';
import { allGiven } from '../diagnose/given.ts';
import { toBytes, toText } from '../hosts/node/bytes.ts';
import type { Environment } from '../launch/base/environment.ts';
import type { Loaded } from '../launch/load.ts';
import { loadAfresh } from '../user/loading.ts';
import { linkAt } from '../user/paths.ts';
import type { RecordingContext } from '../user/recording.ts';

export function contextOfReceiver(caller: RecordingContext, inherited: Environment): RecordingContext {
  const { config } = caller.directories;
  const directories = {
    ...caller.directories,
    config: config?.startsWith('/') === false ? toBytes(resolve(toText(config))) : config,
  };
  return { ...caller, directories, inherited };
}

/** A script may read the working directory, as version managers do, and the caller's may be a project. */
export async function loadAtHome(context: RecordingContext): Promise<Loaded> {
  const here = moveTo(toText(context.directories.home ?? '/'));
  try {
    const loaded = await loadAfresh(context, { mode: 'once' });
    return { ...loaded, given: await allGiven(context, loaded) };
  } finally {
    moveTo(here);
  }
}

/** Returns the folder that it left. Either may be deleted, or closed to this account, and then the root stands in. */
function moveTo(folder: string): string {
  const left = linkAt('/proc/self/cwd');
  try {
    process.chdir(folder);
  } catch {
    process.chdir('/');
  }
  return left ?? '/';
}
