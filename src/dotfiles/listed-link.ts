// Plans one entry of a manifest: the way to its place, room there, and then the link, copy or hard link.

import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import type { ListedLink, Manifest } from '../manifest/manifest.ts';
import { type Disk, isSameFile } from '../plan/disk.ts';
import type { Plan } from '../plan/plan.ts';
import { isWithin } from '../user/paths.ts';
import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { parentsOf } from './unfold.ts';

/** `wanted` are the places that the manifest lists. */
export async function planListedLink(
  plan: Plan,
  manifest: Manifest,
  link: ListedLink,
  wanted: ReadonlySet<string> = new Set(),
): Promise<void> {
  plan.manifest = manifest.realPath;
  if (!(await clearTheWay(plan, link, wanted))) return;
  const place = plan.locate(link.path);
  refuseImpossible(plan, link, place);
  if (isInPlace(plan, link, place)) plan.changes.push({ action: 'keep', path: link.path, to: link.source });
  else if (await clearThePlace(plan, link, place)) make(plan, link, place);
}

/** Each parent has to be a folder, or a link to one that is no repository's, since nothing may be written through ours. */
export async function clearTheWay(plan: Plan, link: ListedLink, wanted: ReadonlySet<string>): Promise<boolean> {
  const { disk, ledger } = plan;
  for (const parent of parentsOf(link.path)) {
    const entry = disk.entryAt(parent);
    if (!entry || entry.kind === 'folder') continue;
    const place = disk.realPlace(parent);
    if (isOurs(plan, place) && !wanted.has(parent)) plan.remove(place);
    else if (link.as === 'link' && leadsToSource(plan, link)) return true;
    else if (ledger.intactAt(place, disk) || disk.target(place)?.kind !== 'folder') {
      if (!(await plan.makeRoom(place))) return false;
    } else if (leadsIntoRepository(disk, plan.manifest, place)) splitFolderLink(plan, place);
  }
  return true;
}

export function leadsIntoRepository(disk: Disk, manifest: string, place: string): boolean {
  const repository = dirname(manifest);
  return !isWithin(repository, place) && isWithin(repository, dirname(disk.realPath(place)));
}

/** For a link that stow or the user made: a real folder shows the same files, by links that are theirs as well. */
function splitFolderLink(plan: Plan, place: string): void {
  const folder = plan.disk.realPath(place);
  plan.remove(place);
  plan.add({ kind: 'folder', path: place, from: null, to: { mode: plan.disk.entryAt(folder)?.mode } });
  for (const name of plan.disk.list(folder)) {
    const [path, to] = [join(place, name), relative(place, join(folder, name))];
    plan.add({ kind: 'link', path, from: null, to, isUsers: true }, { action: 'link', path, to });
  }
}

function refuseImpossible({ disk }: Plan, { source, path, as, origin }: ListedLink, place: string): void {
  const sources = [disk.realPath(source), disk.realPlace(source)];
  if (!sources.includes(place) && sources.some((each) => isWithin(place, each)) && disk.realPath(place) !== sources[0])
    throw new Refusal(`${origin()}: ${shown(path)} holds its own source`, 'keep the source in another folder');
  if (as === 'hardlink' && disk.target(source)?.device !== disk.deviceOf(dirname(place)))
    throw new Refusal(
      `${origin()}: ${shown(path)} is on another file system than ${shown(source)}, so it cannot be a hard link`,
      'write "as: copy"',
    );
}

function isInPlace(plan: Plan, link: ListedLink, place: string): boolean {
  const { disk, ledger } = plan;
  const { source, as } = link;
  if (place === disk.realPath(source) || place === disk.realPlace(source)) return true;
  // Ours is renewed if it is spelled otherwise than it would be today; stow's and the user's are left alone.
  if (as === 'link')
    return leadsToSource(plan, link) && (!isOurs(plan, place) || disk.linkAt(place) === linkText(plan, link, place));
  const [entry, original] = [disk.entryAt(place), disk.target(source)];
  if (as === 'hardlink' || isSameFile(entry, original)) return as === 'hardlink' && isSameFile(entry, original);
  if (!hasSameContent(plan, link, place)) return false;
  return ledger.made.has(place) ? ledger.intactAt(place, disk) !== undefined && entry?.mode === original?.mode : true;
}

/** What we made is nobody's file, and neither is a link to the source, or a folder of such. All else is a conflict. */
async function clearThePlace(plan: Plan, link: ListedLink, place: string): Promise<boolean> {
  const { disk, ledger } = plan;
  const kind = disk.entryAt(place)?.kind;
  const isOutOfStep = ledger.made.has(place) && hasSameContent(plan, link, place);
  if (isOurs(plan, place) || isOutOfStep || (kind === 'link' && leadsToSource(plan, link))) {
    if ((kind === 'link') !== (link.as === 'link')) plan.remove(place);
    return true;
  }
  if (kind === 'folder' && holdsNothingOfItsOwn(plan, place, link.source)) {
    dissolve(plan, place);
    return true;
  }
  const isEdited = kind === 'file' && 'version' in (ledger.made.get(place) ?? {});
  return plan.makeRoom(place, link.source, isEdited ? 'it was edited in place' : undefined);
}

function make(plan: Plan, link: ListedLink, place: string): void {
  const { source, as } = link;
  if (as === 'link') {
    plan.link(place, linkText(plan, link, place));
    return;
  }
  const mode = plan.disk.target(source)?.mode ?? 0o644;
  const present = plan.disk.entryAt(place)?.mode ?? mode;
  const reason =
    present === mode ? undefined : `with its source's mode ${mode.toString(8)}, in place of ${present.toString(8)}`;
  plan.write(place, plan.disk.read(source), { mode, source, ...(as === 'hardlink' && { isHardLink: true }) }, reason);
}

/** Made from this manifest, or from one that has gone, as when the repository was moved. */
function isOurs({ ledger, disk, manifest }: Plan, place: string): boolean {
  const made = ledger.intactAt(place, disk);
  return made !== undefined && (made.manifest === manifest || !existsSync(made.manifest));
}

function holdsNothingOfItsOwn(plan: Plan, folder: string, source: string): boolean {
  const { disk, ledger } = plan;
  const mayGo = (name: string): boolean => {
    const [place, counterpart] = [join(folder, name), join(source, name)];
    if (disk.entryAt(place)?.kind === 'folder') return holdsNothingOfItsOwn(plan, place, counterpart);
    return (
      isOurs(plan, place) || (disk.linkAt(place) !== undefined && disk.realPath(place) === disk.realPath(counterpart))
    );
  };
  const names = disk.list(folder);
  return names.length > 0 ? names.every(mayGo) : ledger.folders.has(folder);
}

function dissolve(plan: Plan, place: string): void {
  if (plan.disk.entryAt(place)?.kind !== 'folder') {
    plan.remove(place);
    return;
  }
  for (const name of plan.disk.list(place)) dissolve(plan, join(place, name));
  plan.removeFolder(place);
}

function leadsToSource({ disk }: Plan, { path, source }: ListedLink): boolean {
  return disk.entryAt(path) !== undefined && disk.realPath(path) === disk.realPath(source);
}

function hasSameContent({ disk }: Plan, { source }: ListedLink, place: string): boolean {
  return (
    disk.entryAt(place)?.kind === 'file' &&
    disk.target(source)?.kind === 'file' &&
    disk.read(place).equals(disk.read(source))
  );
}

function linkText({ disk }: Plan, { source, isRelative }: ListedLink, place: string): string {
  return isRelative ? relative(dirname(place), disk.realPlace(source)) || '.' : source;
}
