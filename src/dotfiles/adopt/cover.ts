// Which entry that links file by file would link a file, once that is in its source.

import { basename, dirname, join, relative } from 'node:path';
import { commandFor } from '../../manifest/command.ts';
import type { LinkEntry, Selection } from '../../manifest/entries.ts';
import { isIgnored, rulesAround, rulesInside } from '../../manifest/ignore-rules.ts';
import type { ListedLink, Manifest } from '../../manifest/manifest.ts';
import { isFolder, matchFolders } from '../../manifest/patterns.ts';
import type { Disk } from '../../plan/disk.ts';
import { entryAt, isWithin, realPath } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';

interface Candidate {
  entry: LinkEntry;
  targets: Set<string>;
  /** Relative to the entry's source. */
  name: string;
}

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
  const asFolder = disk.entryAt(place)?.kind === 'folder';
  const [nearest, ...rivals] = nearestOf(
    candidates.filter(({ entry, name }) => admits(entry, name, asFolder, repository)),
    disk,
  );
  if (!nearest) return [];
  const sources = new Set([nearest, ...rivals].map(({ entry }) => shown(entry.source)));
  // A folder's files are placed one by one.
  if (sources.size > 1 && !asFolder) {
    const sync = commandFor(manifest.realPath, 'sync');
    throw new Refusal(
      `${shown(path)} fits ${[...sources].join(' and ')} equally well`,
      dirname(nearest.name) === '.'
        ? `move it into the one you want, then run "${sync}"`
        : `create the folder ${dirname(nearest.name)} in just one of them, or move the file there and run "${sync}"`,
    );
  }
  const { origin, applies, group, as } = nearest.entry;
  const source = join(nearest.entry.source, nearest.name);
  return [...nearest.targets].map((target) => {
    const each = join(target, nearest.name);
    const isRelative = isProject && isWithin(repository, source) && isWithin(repository, each);
    return { origin, applies, group, as, source, path: each, isRelative };
  });
}

/** A linked folder that became a real one has a link for each entry of its source, and so would have one for this. */
export function linkInUnfoldedFolder(
  folderLinks: readonly ListedLink[],
  path: string,
  disk: Disk,
): ListedLink | undefined {
  const folder = dirname(disk.realPlace(path));
  const outer = folderLinks.find((link) => disk.realPlace(link.path) === folder);
  return outer && { ...outer, path: join(outer.path, basename(path)), source: join(outer.source, basename(path)) };
}

/** The entry that would make links of its own for a new source. */
export function treeAround(manifest: Manifest, source: string, asFolder: boolean): LinkEntry | undefined {
  return treesOf(manifest).find(
    (entry) =>
      isWithin(entry.source, source) &&
      admits(entry, relative(entry.source, source), asFolder, dirname(manifest.realPath)),
  );
}

/** Those whose source has the deepest of the file's folders, and of these, those whose `to` is nearest. */
function nearestOf(candidates: readonly Candidate[], disk: Disk): Candidate[] {
  const missingFolders = (source: string, name: string): number =>
    dirname(name) === '.' || disk.target(join(source, dirname(name)))?.kind === 'folder'
      ? 0
      : 1 + missingFolders(source, dirname(name));
  const order = (one: Candidate, other: Candidate): number =>
    missingFolders(one.entry.source, one.name) - missingFolders(other.entry.source, other.name) ||
    one.name.length - other.name.length;
  return candidates.filter((one) => candidates.every((other) => order(one, other) <= 0));
}

function treesOf({ entries }: Manifest): LinkEntry[] {
  return entries.filter(
    ({ applies, each, as, source }) => applies && (isFolder(source) ? each || as !== 'link' : each && !entryAt(source)),
  );
}

/** Whether neither the patterns nor git's leave out `name`, which is relative to the source. */
export function admits(selection: Selection, name: string, asFolder: boolean, repository: string): boolean {
  const parts = name.split('/').filter(Boolean);
  let path = realPath(selection.source);
  let rules = rulesAround(selection, repository);
  for (const [index, part] of parts.entries()) {
    rules = rulesInside(path, rules);
    path = join(path, part);
    if (isIgnored(path, asFolder || index < parts.length - 1, rules)) return false;
  }
  return true;
}
