// Which entry that links file by file would link a file, once that is in its source.

import { dirname, join, relative } from 'node:path';
import { entryAt, isWithin, realPath } from '../../user/paths.ts';
import { places } from '../../user/places.ts';
import type { LinkEntry } from '../manifest/entries.ts';
import { isIgnored, rulesAround, rulesInside } from '../manifest/ignore-rules.ts';
import type { ListedLink, Manifest } from '../manifest/manifest.ts';
import { isFolder, matchFolders } from '../manifest/patterns.ts';
import type { Disk } from '../plan/disk.ts';

/** The links that the manifest would then list, the one at `path` first. None if no entry covers it. */
export function coverOf(manifest: Manifest, path: string, disk: Disk): ListedLink[] {
  const place = disk.realPlace(path);
  const repository = dirname(manifest.realPath);
  const isProject = !isWithin(repository, realPath(places().home));
  const candidates = treesOf(manifest).flatMap((entry) => {
    const targets = entry.destinations.flatMap((destination) => matchFolders(destination.path));
    return targets
      .filter((target) => isWithin(disk.realPath(target), place))
      .map((target) => ({
        entry,
        targets: new Set([target, ...targets]),
        name: relative(disk.realPath(target), place),
      }));
  });
  const [nearest] = candidates
    .filter(({ entry, name }) => admits(entry, name, disk.entryAt(place)?.kind === 'folder', repository))
    .sort((one, other) => one.name.length - other.name.length);
  if (!nearest) return [];
  const { origin, applies, group, as } = nearest.entry;
  const source = join(nearest.entry.source, nearest.name);
  return [...nearest.targets].map((target) => {
    const each = join(target, nearest.name);
    const isRelative = isProject && isWithin(repository, source) && isWithin(repository, each);
    return { origin, applies, group, as, source, path: each, isRelative };
  });
}

/** The entry that would make links of its own for a new source. */
export function treeAround(manifest: Manifest, source: string, asFolder: boolean): LinkEntry | undefined {
  return treesOf(manifest).find(
    (entry) =>
      isWithin(entry.source, source) &&
      admits(entry, relative(entry.source, source), asFolder, dirname(manifest.realPath)),
  );
}

function treesOf({ entries }: Manifest): LinkEntry[] {
  return entries.filter(
    ({ applies, each, as, source }) => applies && (isFolder(source) ? each || as !== 'link' : each && !entryAt(source)),
  );
}

function admits({ source, ignore }: LinkEntry, name: string, asFolder: boolean, repository: string): boolean {
  const parts = name.split('/').filter(Boolean);
  let path = realPath(source);
  let rules = rulesAround(path, ignore, repository);
  for (const [index, part] of parts.entries()) {
    rules = rulesInside(path, rules);
    path = join(path, part);
    if (part === '.git' || isIgnored(path, asFolder || index < parts.length - 1, rules)) return false;
  }
  return true;
}
