// Between an upgrade and the next `sync`, shims and hooks run their copy of the earlier launcher.

import { findCopies, isOutdated } from '../install/shims/launcher-copies.ts';
import type { Advice } from '../install/shims/login-advice.ts';
import type { Configuration } from '../launch/config/configuration.ts';
import { readReloadMark } from '../launch/config/reload-mark.ts';
import { type Run, readHistory } from '../plan/history.ts';
import { contextFor } from '../user/loading.ts';
import { shown } from '../user/places.ts';

/** What to do first, if such a copy may not load these files as this release does. */
export function oldLauncherInTheWay(files: Configuration): Advice | undefined {
  const copy = useWhat04Lacks(files) ? findCopies([], readableHistory()).find(isOutdated) : undefined;
  if (copy === undefined) return undefined;
  return { problem: `shells and shims still run an older envshim, ${shown(copy)}`, remedy: 'run "envshim sync"' };
}

function useWhat04Lacks({ localFile, script, settings: { quiet, envWins, live } }: Configuration): boolean {
  return Boolean(localFile || quiet || envWins || live.length > 0 || (script && readReloadMark(contextFor())));
}

/** A damaged history is left for `doctor` to tell. */
export function readableHistory(): Run[] {
  try {
    return readHistory();
  } catch {
    return [];
  }
}
