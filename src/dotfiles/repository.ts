// Where the repository begins, and the folder links that lead into it.

import { dirname, join, resolve } from 'node:path';
import type { Manifest } from '../manifest/manifest.ts';
import type { Disk } from '../plan/disk.ts';
import { isWithin } from '../user/paths.ts';
import { places } from '../user/places.ts';
import { parentsOf } from './unfold.ts';

/** It is asked for once for each link. */
const repositories = new WeakMap<Manifest, string>();

/** With git or without, it reaches at least as far up as the sources that begin with `../`. */
export function repositoryOf(manifest: Manifest, disk: Disk): string {
  const repository = repositories.get(manifest) ?? findRepository(manifest, disk);
  repositories.set(manifest, repository);
  return repository;
}

function findRepository({ realPath, file, sections }: Manifest, disk: Disk): string {
  const written = sections.flatMap(({ group }) => file.sectionData(group)?.links ?? []);
  const tops = written.map(({ source }) => resolve(dirname(realPath), /^(\.\.(\/|$))*/.exec(source)?.[0] ?? ''));
  return repositoryAround(realPath, disk, tops);
}

/** The outermost work tree around a manifest, or else its folder. One that holds the whole home does not count. */
export function repositoryAround(manifest: string, disk: Disk, tops: readonly string[] = []): string {
  const home = disk.realPath(places().home);
  const isTop = (folder: string): boolean => tops.includes(folder) || disk.entryAt(join(folder, '.git')) !== undefined;
  return parentsOf(manifest).find((folder) => !isWithin(folder, home) && isTop(folder)) ?? dirname(manifest);
}

/** The place of a parent that is a link into the repository, such as stow makes. */
export function foldAbove(path: string, repository: string, disk: Disk): string | undefined {
  return parentsOf(path)
    .filter((parent) => disk.linkAt(parent) !== undefined)
    .map((parent) => disk.realPlace(parent))
    .find((place) => leadsInto(repository, place, disk));
}

/** A link to the repository as a whole is only another name for it. */
export function leadsInto(repository: string, place: string, disk: Disk): boolean {
  return !isWithin(repository, place) && isWithin(repository, dirname(disk.realPath(place)));
}
