import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { OWN_NAME } from '../../launch/program/launcher-file.ts';
import { PACKAGED_LAUNCHER } from '../../package-files.ts';
import { isInEffect, type Run } from '../../plan/history.ts';
import { isInHome, isWritable, nearestExisting } from '../../plan/permissions.ts';
import type { Plan } from '../../plan/plan.ts';
import { entryAt, realPath } from '../../user/paths.ts';
import { places } from '../../user/places.ts';

export const NODE_LAUNCHER_REMEDY = 'install a C compiler, then install envshim again';

let packaged: Buffer | undefined;

function packagedLauncher(): Buffer {
  packaged ??= readFileSync(PACKAGED_LAUNCHER);
  return packaged;
}

/** The `#!` line's command if this installation has the Node launcher; undefined for the native one. */
export function nodeLauncherInterpreter(): string | undefined {
  return /^#!(.*)/.exec(packagedLauncher().toString('utf8', 0, 256))?.[1];
}

/**
 * Shims lead to a copy of the launcher, because a version manager may delete the package with its Node.
 * A shim that other accounts use must not lead into one user's home.
 */
function copyFor(shim: string): string {
  return isInHome(shim) ? join(places().data, OWN_NAME) : join(realPath(dirname(shim)), '../libexec/envshim', OWN_NAME);
}

/** Plans the copy that `shim` needs, unless it is there and up to date. Returns its path. */
export function planCopy(plan: Plan, shim: string): string {
  const copy = copyFor(shim);
  const { uid, gid } = statSync(nearestExisting(dirname(shim)));
  const shared = isInHome(shim) ? {} : { mode: 0o755, owner: { uid, gid } };
  refreshCopy(plan, plan.locate(copy, shared), shared);
  return copy;
}

/** Plans the copy that this account's shells run. One that exists serves, wherever XDG_DATA_HOME points today. */
export function planOwnCopy(plan: Plan, history: readonly Run[]): string {
  const usual = join(places().data, OWN_NAME);
  const copy = entryAt(usual) ? usual : (findCopies([], history).find(isInHome) ?? usual);
  refreshCopy(plan, plan.locate(copy), {});
  return copy;
}

export function refreshCopy(plan: Plan, place: string, attributes = ownerOf(place)): void {
  plan.write(place, packagedLauncher(), { ...attributes, mode: 0o755 });
}

/** The real paths of the copies that exist, as far as the shims and the history tell. */
export function findCopies(shims: readonly string[], history: readonly Run[]): string[] {
  const written = history
    .filter(isInEffect)
    .flatMap(({ steps }) => steps.filter(({ kind }) => kind === 'file').map(({ path }) => path));
  const candidates = [join(places().data, OWN_NAME), ...shims.map(copyFor), ...written.filter(isCopy)];
  return [...new Set(candidates.filter((path) => entryAt(path)?.isFile()).map(realPath))];
}

/** Whether only root may change this shim or copy, which envshim made, but in no run of this account. */
export function isAnotherAccounts(path: string, history: readonly Run[]): boolean {
  if (isInHome(path) || isWritable(dirname(path))) return false;
  if (!isCopy(path) && realPath(path) !== realPath(copyFor(path))) return false;
  return !history.some((run) => isInEffect(run) && run.steps.some((step) => step.path === path));
}

export function isCopy(path: string): boolean {
  return basename(path) === OWN_NAME;
}

export function isOutdated(copy: string): boolean {
  return !readFileSync(copy).equals(packagedLauncher());
}

function ownerOf(path: string): { owner?: { uid: number; gid: number } } {
  const { uid, gid } = statSync(path);
  return { owner: { uid, gid } };
}
