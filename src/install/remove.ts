import { basename, dirname, join } from 'node:path';
import { quoteIfNeeded } from '../hosts/node/bytes.ts';
import { isShim, pathDirectories } from '../machine/programs.ts';
import type { ManifestEdit } from '../manifest/edit.ts';
import type { Manifest } from '../manifest/manifest.ts';
import type { Run } from '../plan/history.ts';
import type { Plan } from '../plan/plan.ts';
import { isWithin, linkAt, realPath, realPlace } from '../user/paths.ts';
import { places } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { planLiveTakeOut } from './setup/live.ts';
import { leftForWantOfSudo, planEmptiedFolders, planTakeOut, setupStillUses } from './setup/take-out.ts';
import { findCopies, isAnotherAccounts } from './shims/launcher-copies.ts';
import { planManifestEdit } from './shims/listing.ts';
import { findShims } from './shims/survey.ts';

export interface Removal {
  names: readonly string[];
  copiesToo: boolean;
  /** Without it, what needs root stays. */
  maySudo: boolean;
}

/** Plans to remove the named shims, or else all, and what setup made. Entries for other machines stay in the manifest. */
export function planRemove(
  plan: Plan,
  { names, copiesToo, maySudo }: Removal,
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
  if (unknown)
    throw new Refusal(
      `there is no shim named ${unknown}`,
      /^[A-Z\d_]+$|^\w+_\w+$/.test(unknown)
        ? `for a variable, run: envshim unset ${unknown}`
        : '"envshim status" lists them',
    );

  const stillUsed = new Set<string>();
  for (const shim of shims) {
    const isSpared = !isMeant(basename(shim)) || (names.length === 0 && leftToItsMaker(plan, shim, history));
    if (isSpared || leftForWantOfSudo(plan, shim, maySudo)) stillUsed.add(realPath(shim));
    else plan.takeAway(shim);
  }
  if (names.length === 0) {
    planTakeOut(plan, history, maySudo);
    planLiveTakeOut(plan);
  }
  for (const copy of copiesToo ? findCopies(shims, history) : []) {
    if (stillUsed.has(copy) || setupStillUses(copy, plan, history) || leftForWantOfSudo(plan, copy, maySudo)) continue;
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

function leftToItsMaker(plan: Plan, shim: string, history: readonly Run[]): boolean {
  if (!isAnotherAccounts(shim, history)) return false;
  const reason = `another account made it; "envshim remove ${quoteIfNeeded(basename(shim))}" takes it from all`;
  plan.changes.push({ action: 'skip', path: shim, reason });
  return true;
}

/** Such a manifest belongs to a repository, and so to other machines too. */
function isLinkedIn(manifest: Manifest): boolean {
  const { home, manifest: usual } = places();
  const passesLink = (path: string): boolean =>
    !isWithin(path, home) && (linkAt(path) !== undefined || passesLink(dirname(path)));
  return [manifest.file.path, usual].some((path) => realPath(path) === manifest.realPath && passesLink(path));
}
