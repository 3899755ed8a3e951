import { basename, dirname, join } from 'node:path';
import { isShim, pathDirectories } from '../../machine/programs.ts';
import { isWithin, linkAt, realPath, realPlace } from '../../user/paths.ts';
import { places } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import type { ManifestEdit } from '../manifest/edit.ts';
import type { Manifest } from '../manifest/manifest.ts';
import type { Run } from '../plan/history.ts';
import type { Plan } from '../plan/plan.ts';
import { planEmptiedFolders, planTakeOut, setupStillUses } from '../setup/take-out.ts';
import { findCopies } from './launcher-copies.ts';
import { planManifestEdit } from './listing.ts';
import { findShims } from './survey.ts';

/** Plans to remove the named shims, or else all, and what setup made. Entries for other machines stay in the manifest. */
export function planRemove(
  plan: Plan,
  { names, copiesToo }: { names: readonly string[]; copiesToo: boolean },
  manifest: Manifest,
  history: readonly Run[],
): ManifestEdit {
  const isMeant = (name: string): boolean => names.length === 0 || names.includes(name);
  // A shim may be a copy of the launcher, which a search for links does not find.
  const named = pathDirectories().flatMap((folder) => names.map((name) => join(folder, name)));
  const shims = [...new Set([...findShims(history, manifest), ...named.filter(isShim)].map(realPlace))];
  const entries = manifest.shims.filter(({ name, applies }) => applies && isMeant(name));
  const known = new Set([...shims.map((shim) => basename(shim)), ...entries.map(({ name }) => name)]);
  const unknown = names.find((name) => !known.has(name));
  if (unknown) throw new Refusal(`there is no shim named ${unknown}`, '"envshim status" lists them');

  for (const shim of shims) if (isMeant(basename(shim))) plan.takeAway(shim);
  if (names.length === 0) planTakeOut(plan, history);
  const stillUsed = new Set(shims.filter((shim) => !isMeant(basename(shim))).map(realPath));
  for (const copy of copiesToo ? findCopies(shims, history) : []) {
    if (stillUsed.has(copy) || setupStillUses(copy, plan, history)) continue;
    plan.remove(copy);
    plan.removeFolder(dirname(copy));
  }
  if (copiesToo) planEmptiedFolders(plan, history);
  const unlisted = names.length === 0 && isLinkedIn(manifest) ? [] : entries;
  const removed = unlisted.map(({ group, written }) => (group === undefined ? written : { group, shim: written }));
  const edit = { added: [], removed };
  planManifestEdit(plan, manifest.file, edit);
  return edit;
}

/** Such a manifest belongs to a repository, and so to other machines too. */
function isLinkedIn(manifest: Manifest): boolean {
  const { home, manifest: usual } = places();
  const passesLink = (path: string): boolean =>
    !isWithin(path, home) && (linkAt(path) !== undefined || passesLink(dirname(path)));
  return [manifest.file.path, usual].some((path) => realPath(path) === manifest.realPath && passesLink(path));
}
