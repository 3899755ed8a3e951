import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { targetOf } from '../machine/programs.ts';
import { entryAt, isWithin, linkAt, realPath, realPlace } from '../user/paths.ts';
import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import type { ListedLink, Manifest } from './manifest/manifest.ts';
import { type MadeLink, madeLinks, type Run } from './plan/history.ts';
import type { Plan } from './plan/plan.ts';
import { findCopies, isCopy, refreshCopy } from './shims/launcher-copies.ts';
import { isGenerator } from './shims/place.ts';
import { planShim } from './shims/shim.ts';
import { findShims, placeOfListed } from './shims/survey.ts';

/** Plans what the manifest lists. Returns the names that got no shim because they are not installed. */
export async function planSync(plan: Plan, manifest: Manifest, history: readonly Run[]): Promise<string[]> {
  const links = manifest.links.filter(({ applies }) => applies);
  const absent = links.find(({ source }) => !existsSync(source));
  if (absent)
    throw new Refusal(
      `${absent.origin()}: the source ${shown(absent.source)} does not exist`,
      'create it, or mend the path',
    );

  const made = madeLinks(history);
  const sources = new Map<string, string>();
  // Outer links first, since an inner one is reached through them.
  for (const link of links.toSorted((one, other) => depthOf(one.path) - depthOf(other.path))) {
    const rival = sources.get(link.path);
    if (rival === undefined) await planLink(plan, link, made);
    else if (rival !== link.source)
      throw new Refusal(
        `${link.origin()}: ${shown(link.path)} is listed with two sources`,
        'keep one, or tell them apart with "when"',
      );
    sources.set(link.path, link.source);
  }

  const notInstalled: string[] = [];
  for (const shim of manifest.shims.filter(({ applies }) => applies)) {
    const path = placeOfListed(shim, history);
    if (targetOf(shim.name, path)) {
      await planShim(plan, path);
    } else {
      notInstalled.push(shim.name);
      plan.changes.push({ action: 'skip', path, reason: `${shim.name} is not installed` });
    }
  }
  for (const copy of findCopies(findShims(history), history)) refreshCopy(plan, copy);
  return notInstalled;
}

/** Plans to remove what earlier runs made from this manifest, if it is as they left it and no longer listed. */
export function planPrune(plan: Plan, manifest: Manifest, history: readonly Run[]): void {
  const listed = new Set(
    [...manifest.links.map(({ path }) => path), ...manifest.shims.map((shim) => placeOfListed(shim, history))].map(
      realPlace,
    ),
  );
  const unplaced = new Set(manifest.shims.flatMap(({ name, directory }) => (directory ? [] : name)));
  for (const [path, { destination, manifest: origin }] of madeLinks(history)) {
    const isListed = listed.has(path) || (isCopy(destination) && unplaced.has(basename(path)));
    const isUntouched = linkAt(path) === destination && realPlace(path) === path;
    if (origin === manifest.realPath && !isListed && isUntouched && !isGenerator(path)) plan.remove(path);
  }
}

async function planLink(
  plan: Plan,
  { source, path, origin }: ListedLink,
  made: ReadonlyMap<string, MadeLink>,
): Promise<void> {
  const place = plan.locate(path);
  if (plan.plannedLink(place) === source || (entryAt(place) && realPath(place) === realPath(source))) {
    plan.changes.push({ action: 'keep', path, to: source });
  } else if (isWithin(place, realPath(source)) || isWithin(place, realPlace(source))) {
    throw new Refusal(`${origin()}: ${shown(path)} holds its own source`, 'keep the source in another folder');
  } else if (made.has(place) && linkAt(place) === made.get(place)?.destination) {
    // Our own link, whose source has moved, is nobody's file.
    plan.link(place, source, linkAt(place));
  } else if (await plan.makeRoom(place)) {
    plan.link(place, source);
  }
}

function depthOf(path: string): number {
  return path.split('/').length;
}
