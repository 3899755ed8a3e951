// Whether a listed link needs work. `sync` and `status` both ask here, so that they cannot disagree.

import { existsSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import type { ListedLink, Manifest } from '../manifest/manifest.ts';
import { type Disk, isSameFile } from '../plan/disk.ts';
import type { Ledger } from '../plan/ledger.ts';
import { digestOf } from '../plan/steps.ts';
import { leadsInto, repositoryOf } from './repository.ts';
import { contentFor, modeFor } from './through.ts';
import { parentsOf } from './unfold.ts';

export interface Scene {
  disk: Disk;
  ledger: Ledger;
}

/** A parent that has to become a real folder. A fold is a link into the repository that stow or the user made. */
interface Obstacle {
  kind: 'ours' | 'fold' | 'conflict';
  place: string;
}

export function isInPlace(scene: Scene, manifest: Manifest, link: ListedLink, place: string): boolean {
  const { disk, ledger } = scene;
  const { source, as } = link;
  if (place === disk.realPath(source) || place === disk.realPlace(source)) return true;
  // Ours is renewed if it is spelled otherwise than it would be today; stow's and the user's are left alone.
  if (as === 'link')
    return (
      leadsToSource(scene, link) &&
      (disk.linkAt(place) === linkText(scene, link, place) || !isOurs(scene, manifest, place) || wasFound(scene, place))
    );
  const [entry, original] = [disk.entryAt(place), disk.target(source)];
  if (as === 'hardlink' || isSameFile(entry, original)) return as === 'hardlink' && isSameFile(entry, original);
  if (entry?.mode !== modeFor(link, disk)) return false;
  if (hasSameContent(scene, link, place)) return true;
  // It may differ by the hook's lines.
  return isOurs(scene, manifest, place) && ledger.copyAt(place)?.digest === digestOf(contentFor(link, disk));
}

/** Each parent has to be a folder, or a link to one that is no repository's, since nothing may be written through ours. */
export function obstacleOnTheWay(
  scene: Scene,
  manifest: Manifest,
  link: ListedLink,
  listed: ReadonlySet<string>,
): Obstacle | undefined {
  const { disk, ledger } = scene;
  for (const parent of parentsOf(link.path)) {
    const entry = disk.entryAt(parent);
    if (!entry || entry.kind === 'folder') continue;
    const place = disk.realPlace(parent);
    const [isOwn, isFolder] = [isOurs(scene, manifest, place), disk.target(place)?.kind === 'folder'];
    const isFoundFold = isOwn && isFolder && wasFound(scene, place);
    if (isOwn && !isFoundFold && !listed.has(parent)) return { kind: 'ours', place };
    if (link.as === 'link' && leadsToSource(scene, link)) return undefined;
    if (isFoundFold) return { kind: 'fold', place };
    if (ledger.intactAt(place, disk) || !isFolder) return { kind: 'conflict', place };
    if (leadsInto(repositoryOf(manifest, disk), place, disk)) return { kind: 'fold', place };
  }
  return undefined;
}

/** Made from this manifest, or from one that has gone, as when the repository was moved. */
export function isOurs({ ledger, disk }: Scene, { realPath }: Manifest, place: string): boolean {
  const made = ledger.intactAt(place, disk);
  return made !== undefined && (made.manifest === realPath || !existsSync(made.manifest));
}

export function leadsToSource({ disk }: Scene, { path, source }: ListedLink): boolean {
  return disk.entryAt(path) !== undefined && disk.realPath(path) === disk.realPath(source);
}

export function hasSameContent({ disk }: Scene, link: ListedLink, place: string): boolean {
  return (
    disk.entryAt(place)?.kind === 'file' &&
    disk.target(link.source)?.kind === 'file' &&
    disk.read(place).equals(contentFor(link, disk))
  );
}

export function linkText({ disk }: Scene, { source, isRelative }: ListedLink, place: string): string {
  return isRelative ? relative(dirname(place), disk.realPlace(source)) || '.' : source;
}

function wasFound({ ledger }: Scene, place: string): boolean {
  const made = ledger.made.get(place);
  return made !== undefined && 'wasFound' in made && made.wasFound;
}
