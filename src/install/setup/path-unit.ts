// The user units by which a save in the user's own editor is published.

import { dirname, join, resolve } from 'node:path';
import { isForeignUnit, OWN_UNITS, PATH_UNIT, unitPlaces } from '../../machine/systemd.ts';
import { isWritable, nearestExisting } from '../../plan/permissions.ts';
import type { Plan } from '../../plan/plan.ts';
import { entryAt, isWithin, linkAt, realPath, realPlace } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { unitTexts } from './unit-texts.ts';

/** Plans the units and the link that enables them. Returns what then becomes of a save. */
export function planPathUnit(plan: Plan): string {
  const { path, link } = unitPlaces();
  const texts = unitTexts();
  const reason = texts ? obstacle() : "a folder's name has a control character, which a unit cannot hold";
  if (reason || !texts) {
    plan.changes.push({ action: 'skip', path, reason });
    return 'after a save in your own editor, run "envshim publish"';
  }
  for (const name of OWN_UNITS) planUnit(plan, join(dirname(path), name), texts[name]);
  if (!entryAt(link)) plan.link(plan.locate(link), join('..', PATH_UNIT));
  return 'edits reach them when you save';
}

export function planWithoutPathUnit(plan: Plan): void {
  const { path, units, link } = unitPlaces();
  if (!isForeignUnit(path) && isOwnLink(link, path)) plan.remove(realPlace(link));
  for (const unit of units) if (entryAt(unit) && !isForeignUnit(unit)) plan.remove(realPlace(unit));
}

function planUnit(plan: Plan, path: string, text: string): void {
  if (!plan.write(plan.locate(path), Buffer.from(text), { mode: 0o644 }, 'for services'))
    plan.changes.push({ action: 'keep', path });
}

function obstacle(): string | undefined {
  const { path, units, link } = unitPlaces();
  const foreign = units.find(isForeignUnit) ?? (entryAt(link) && !isOwnLink(link, path) ? link : undefined);
  if (foreign) return `${shown(foreign)} is not envshim's`;
  for (const folder of [dirname(path), dirname(link)]) {
    if (leadsIntoRepository(folder)) return `${shown(folder)} leads into a repository, and the unit is this machine's`;
    if (!isWritable(nearestExisting(folder))) return `${shown(folder)} is read-only`;
  }
  // Through a linked folder, the link's ".." would lead elsewhere.
  return linkAt(dirname(link)) === undefined ? undefined : `${shown(dirname(link))} is a link`;
}

/** `systemctl enable` writes an absolute one. */
function isOwnLink(link: string, unit: string): boolean {
  const destination = linkAt(link);
  return destination !== undefined && realPlace(resolve(dirname(link), destination)) === realPlace(unit);
}

function leadsIntoRepository(folder: string): boolean {
  const home = realPath(places().home);
  const isInRepository = (path: string): boolean =>
    !isWithin(path, home) &&
    (['.git', 'manifest.yaml'].some((name) => entryAt(join(path, name))) || isInRepository(dirname(path)));
  const passesLink = (path: string): boolean =>
    !isWithin(path, places().home) && (linkAt(path) !== undefined || passesLink(dirname(path)));
  return passesLink(folder) && isInRepository(realPath(folder));
}
