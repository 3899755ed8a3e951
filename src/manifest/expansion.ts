import { basename, dirname, join, relative } from 'node:path';
import { isWithin, realPath } from '../user/paths.ts';
import { places, shown } from '../user/places.ts';
import { describeError, Refusal } from '../user/refusal.ts';
import { dotted } from './dots.ts';
import type { Destination, Expansion, Form, Gap, LinkEntry, ListedLink } from './entries.ts';
import { isFolder, matchFolders } from './patterns.ts';
import { aliasesOf, sourcesOf } from './sources.ts';
import { filesBelow, refuseLoop } from './tree.ts';

type Ends = Form & Pick<ListedLink, 'source' | 'path'>;

interface Claim {
  link: ListedLink;
  conditions: number;
}

/** Turns folders and patterns into single links. One faulty entry does not keep a command from seeing the others. */
export function expandLinks(written: readonly LinkEntry[], manifest: string): Expansion {
  const gaps: Gap[] = [];
  const unlessFaulty = <Item>(entry: LinkEntry, expand: () => Item[]): Item[] => {
    try {
      return expand();
    } catch (error) {
      gaps.push(gapIn(entry, 'faulty source', entry.source, describeError(error)));
      return [];
    }
  };
  const entries = written.flatMap((entry) => unlessFaulty(entry, () => sourcesOf(entry, manifest)));
  const claims = entries.flatMap((entry) =>
    unlessFaulty(entry, () => linksOf(entry, manifest, gaps)).map((link) => ({ link, conditions: entry.conditions })),
  );
  return { entries, links: overlaid(claims), gaps };
}

/** Gives the ends of a link all else that it has from its entry. */
export function linkMaker(entry: LinkEntry, manifest: string): (ends: Ends) => ListedLink {
  const { origin, applies, group } = entry;
  const folder = dirname(manifest);
  // A home does not move as a whole, as a project does.
  const isProject = !isWithin(folder, realPath(places().home));
  const aliases = aliasesOf(entry);
  return (ends) => {
    const isInProject = isProject && isWithin(folder, ends.source) && isWithin(folder, ends.path);
    return { origin, applies, group, ...ends, isRelative: isInProject || aliases.includes(ends.path) };
  };
}

export function formOf({ as, through, mode }: Form): Form {
  return { as, through, mode };
}

function linksOf(entry: LinkEntry, manifest: string, gaps: Gap[]): ListedLink[] {
  const isTree = (entry.each || entry.as !== 'link') && isFolder(entry.source);
  const targets = entry.destinations.flatMap((destination) => {
    const { path } = destination;
    const matches = isTree ? matchFolders(path) : placesFor(entry, destination);
    const remedy = 'create the folder or mend the pattern, then sync again';
    if (matches.length === 0) gaps.push(gapIn(entry, 'no match', path, `no folder matches ${shown(path)} (${remedy})`));
    return matches;
  });
  targets.push(...aliasesOf(entry));
  return (isTree ? treeLinks(entry, targets, manifest) : singleLinks(entry, targets)).map(linkMaker(entry, manifest));
}

function gapIn({ origin, applies, group }: LinkEntry, kind: Gap['kind'], path: string, cause: string): Gap {
  return { origin, applies, group, kind, path, message: `${origin()}: ${cause}` };
}

function placesFor({ source, dots }: LinkEntry, { path, endsInSlash }: Destination): string[] {
  const place = endsInSlash && !isFolder(source) ? join(path, dotted(basename(source), dots)) : path;
  return matchFolders(dirname(place)).map((folder) => join(folder, basename(place)));
}

function singleLinks(entry: LinkEntry, targets: readonly string[]): Ends[] {
  const { source, dots, isMatch } = entry;
  refuseLoop(source);
  if (dots && !isMatch && isFolder(source))
    throw new Refusal('one link to a folder can rename nothing in it', 'add "each: true"');
  return targets.map((path) => ({ source, path, ...formOf(entry) }));
}

function treeLinks(entry: LinkEntry, targets: readonly string[], manifest: string): Ends[] {
  const { source, dots } = entry;
  const files = filesBelow(entry, dirname(manifest), targets);
  const manifestName = relative(realPath(source), manifest);
  return targets.flatMap((target) =>
    files.flatMap(({ name, isLink }) => {
      const path = join(target, dotted(name, dots));
      // The manifest is of use only where later commands look for it.
      if (name === manifestName && path !== places().manifest) return [];
      return { source: join(source, name), path, ...formOf(isLink ? { as: 'link' } : entry) };
    }),
  );
}

/** A link ceases to apply where one under more conditions wants something else in its place. */
function overlaid(claims: readonly Claim[]): ListedLink[] {
  const strongest = new Map<string, Claim>();
  for (const claim of claims) {
    const { applies, path } = claim.link;
    if (applies && claim.conditions > (strongest.get(path)?.conditions ?? 0)) strongest.set(path, claim);
  }
  return claims.map(({ link, conditions }) => {
    const winner = strongest.get(link.path);
    return winner && winner.conditions > conditions && !isAlike(winner.link, link) ? { ...link, applies: false } : link;
  });
}

function isAlike(one: ListedLink, other: ListedLink): boolean {
  return (['source', 'as', 'through', 'mode'] as const).every((key) => one[key] === other[key]);
}
