// Which entry that stands for many links would link a file, once that is in its source.

import { basename, dirname, join, relative } from 'node:path';
import { commandFor } from '../../manifest/command.ts';
import { dotted, undotted } from '../../manifest/dots.ts';
import type { LinkEntry, Selection } from '../../manifest/entries.ts';
import { formOf, linkMaker } from '../../manifest/expansion.ts';
import { isIgnored, rulesAround, rulesInside } from '../../manifest/ignore-rules.ts';
import type { ListedLink, Manifest } from '../../manifest/manifest.ts';
import { isFolder, isPattern, matchFolders, splitPattern } from '../../manifest/patterns.ts';
import { entryFor, selectionOfMatches, wouldMatch } from '../../manifest/sources.ts';
import type { Disk } from '../../plan/disk.ts';
import { entryAt, isWithin, realPath } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { parentsOf } from '../unfold.ts';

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
  const candidates = treesOf(manifest).flatMap((entry) => {
    const targets = entry.destinations.flatMap((destination) => matchFolders(destination.path));
    return targets
      .filter((target) => isWithin(disk.realPath(target), place))
      .flatMap((target) => {
        const name = undotted(relative(disk.realPath(target), place), entry.dots, entry.source);
        return name === undefined ? [] : { entry, targets: new Set([target, ...targets]), name };
      });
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
  const { entry, targets, name } = nearest;
  const paths = [...targets].map((target) => join(target, dotted(name, entry.dots)));
  return linksTo(join(entry.source, name), paths, entry, manifest);
}

/** The same for a pattern such as `config/*`, which links each match whole into a folder. */
export function coverByPattern(manifest: Manifest, path: string, disk: Disk): ListedLink[] {
  const place = disk.realPlace(path);
  const asFolder = disk.entryAt(place)?.kind === 'folder';
  for (const pattern of manifest.written) {
    const { base } = splitPattern(pattern.source);
    const name = undotted(basename(place), pattern.dots, base);
    if (!name || pattern.each || (asFolder && pattern.as !== 'link')) continue;
    const source = join(base, name);
    const paths = (matchAt(pattern, source, asFolder, manifest)?.destinations ?? []).flatMap((destination) =>
      matchFolders(dirname(destination.path)).map((folder) => join(folder, basename(destination.path))),
    );
    const own = paths.find((each) => disk.realPlace(each) === place);
    if (own) return linksTo(source, [...new Set([own, ...paths])], pattern, manifest);
  }
  return [];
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
  const matches = manifest.written.flatMap((pattern) =>
    [...parentsOf(source), source].flatMap(
      (path) => matchAt(pattern, path, asFolder || path !== source, manifest) ?? [],
    ),
  );
  return [...treesOf(manifest), ...matches].find(
    (entry) =>
      entry.destinations.length > 0 &&
      isWithin(entry.source, source) &&
      admits(entry, relative(entry.source, source), asFolder, dirname(manifest.realPath)),
  );
}

/** The entry that a pattern would give for a new source. */
function matchAt(pattern: LinkEntry, source: string, asFolder: boolean, manifest: Manifest): LinkEntry | undefined {
  if (!pattern.applies || !wouldMatch(pattern, source, asFolder)) return undefined;
  const selection = selectionOfMatches(pattern);
  const isAdmitted = admits(selection, relative(selection.source, source), asFolder, dirname(manifest.realPath));
  return isAdmitted ? entryFor(pattern, source) : undefined;
}

function linksTo(source: string, paths: readonly string[], entry: LinkEntry, manifest: Manifest): ListedLink[] {
  if (entry.through)
    throw new Refusal(
      `${entry.origin()}: ${shown(source)} would go through a command, which adopt cannot reverse`,
      'write that source yourself',
    );
  return paths.map((path) => ({ source, path, ...formOf(entry) })).map(linkMaker(entry, manifest.realPath));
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
    ({ applies, each, as, source }) =>
      applies && (isFolder(source) ? each || as !== 'link' : each && !entryAt(source) && !isPattern(source)),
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
