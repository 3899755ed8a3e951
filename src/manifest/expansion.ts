import { basename, dirname, join, relative } from 'node:path';
import { isWithin, realPath } from '../user/paths.ts';
import { places, shown } from '../user/places.ts';
import { describeError } from '../user/refusal.ts';
import type { Expansion, LinkEntry, ListedLink } from './entries.ts';
import { isFolder, matchFolders } from './patterns.ts';
import { filesBelow, refuseLoop } from './tree.ts';

type Ends = Pick<ListedLink, 'source' | 'path' | 'as'>;

/** Turns folders and patterns into single links. One faulty entry does not keep a command from seeing the others. */
export function expandLinks(entries: readonly LinkEntry[], manifest: string): Expansion {
  const { links, gaps }: Expansion = { links: [], gaps: [] };
  const folder = dirname(manifest);
  // A home does not move as a whole, as a project does.
  const isProject = !isWithin(folder, realPath(places().home));
  for (const entry of entries) {
    const { origin, applies, group } = entry;
    const listed = { origin, applies, group };
    const isTree = (entry.each || entry.as !== 'link') && isFolder(entry.source);
    const targets = entry.destinations.flatMap((destination) => {
      const { path } = destination;
      const matches = isTree ? matchFolders(path) : placesFor(entry.source, destination);
      if (matches.length > 0) return matches;
      const remedy = 'create the folder or mend the pattern, then sync again';
      gaps.push({
        ...listed,
        kind: 'no match',
        path,
        message: `${origin()}: no folder matches ${shown(path)} (${remedy})`,
      });
      return [];
    });
    try {
      for (const ends of isTree ? treeLinks(entry, targets, manifest) : singleLinks(entry, targets)) {
        const isRelative = isProject && isWithin(folder, ends.source) && isWithin(folder, ends.path);
        links.push({ ...listed, ...ends, isRelative });
      }
    } catch (error) {
      gaps.push({
        ...listed,
        kind: 'faulty source',
        path: entry.source,
        message: `${origin()}: ${describeError(error)}`,
      });
    }
  }
  return { links, gaps };
}

function placesFor(source: string, { path, endsInSlash }: LinkEntry['destinations'][number]): string[] {
  const place = endsInSlash && !isFolder(source) ? join(path, basename(source)) : path;
  return matchFolders(dirname(place)).map((folder) => join(folder, basename(place)));
}

function singleLinks({ source, as }: LinkEntry, targets: readonly string[]): Ends[] {
  refuseLoop(source);
  return targets.map((path) => ({ source, path, as }));
}

function treeLinks({ source, as, ignore }: LinkEntry, targets: readonly string[], manifest: string): Ends[] {
  const files = filesBelow(source, { ignore, manifestFolder: dirname(manifest), without: targets });
  const manifestName = relative(realPath(source), manifest);
  return targets.flatMap((target) =>
    files
      // The manifest is of use only where later commands look for it.
      .filter(({ name }) => name !== manifestName || join(target, name) === places().manifest)
      .map(({ name, isLink }) => ({ source: join(source, name), path: join(target, name), as: isLink ? 'link' : as })),
  );
}
