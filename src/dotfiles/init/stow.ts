import { basename, dirname, join, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { dotted } from '../../manifest/dots.ts';
import { isFolder } from '../../manifest/patterns.ts';
import { parentsOf } from '../unfold.ts';
import { placeOf, whyUnfit } from './destination.ts';
import type { Draft, DraftLink, LeftOut } from './draft.ts';
import { foldersIn } from './names.ts';
import { asPatterns, stowedFiles, USUAL_IGNORES } from './stow-files.ts';
import { findPackages, isStowed, type Package } from './stow-packages.ts';
import { linkingOnly, matchesOfStar } from './tree-entry.ts';

export function fromStow(repository: string): Draft | undefined {
  const found = findPackages(repository);
  const [first] = found;
  if (!first) return undefined;
  const nameOf = (path: string): string => relative(repository, path) || '.';
  const leftOut: LeftOut[] = [];
  const packages = found.filter(({ path, target }) => {
    const why = whyUnfit(target, repository);
    if (why) leftOut.push({ what: nameOf(path), why });
    return !why;
  });
  const folder = dirname(first.path);
  const others = first.path === repository ? [] : [...new Set([repository, folder])].flatMap(foldersIn);
  for (const other of others.filter((other) => other !== folder && !found.some(({ path }) => path === other)))
    leftOut.push({ what: nameOf(other), why: 'it does not look like a package; if it is one, give it an entry' });

  const reasons = reasonsToWait(packages, repository);
  const entryFor = (each: Package, isMatch: boolean): DraftLink => {
    const { path, target: to, dots, ignore } = each;
    const entry: DraftLink = { source: nameOf(path), to, each: true, dots, ignore: ignore.flatMap(asPatterns) };
    const link = linkingOnly(stowedFiles(each), entry, repository, { spares: USUAL_IGNORES, isMatch });
    return reasons.has(each) ? { ...link, when: [tagOf(each)] } : link;
  };
  for (const [each, reason] of reasons)
    leftOut.push({ what: nameOf(each.path), why: `${reason}; it is linked with ENVSHIM_TAGS=${tagOf(each)}` });

  const matches =
    reasons.size === 0 && areAllOf(folder, packages, repository) ? packages.map((each) => entryFor(each, true)) : [];
  const [match] = matches;
  const isOneEntry = match && new Set(matches.map((link) => JSON.stringify({ ...link, source: '' }))).size === 1;
  const links = isOneEntry
    ? [{ ...match, source: join(nameOf(folder), '*') }]
    : packages.map((each) => entryFor(each, false));
  return { layout: 'stow', links, leftOut };
}

/** Whether `*` in the folder would match just these. */
function areAllOf(folder: string, packages: readonly Package[], repository: string): boolean {
  const paths = packages.map(({ path }) => path);
  if (paths.length < 2 || paths.includes(repository)) return false;
  return isDeepStrictEqual(matchesOfStar(folder, repository).filter(isFolder), paths);
}

/** The packages that a sync is not to link unasked: stow would refuse them, or the user has chosen others here. */
function reasonsToWait(packages: readonly Package[], repository: string): Map<Package, string> {
  const stowed = packages.filter((each) => isStowed(each, repository));
  const reasons = new Map<Package, string>();
  const [files, folders] = [new Map<string, Package>(), new Map<string, Package>()];
  for (const each of packages) {
    const target = placeOf(each.target, repository) ?? '/';
    const paths = stowedFiles(each).map((name) => join(target, dotted(name, each.dots)));
    const parents = [...new Set(paths.flatMap(parentsOf))];
    const [rival] = [
      ...paths.flatMap((path) => files.get(path) ?? folders.get(path) ?? []),
      ...parents.flatMap((path) => files.get(path) ?? []),
    ];
    if (stowed.length > 0 && paths.length > 0 && !stowed.includes(each)) reasons.set(each, 'not stowed in this home');
    else if (rival) reasons.set(each, `${basename(rival.path)} has a file for the same place`);
    else {
      for (const path of paths) files.set(path, each);
      for (const path of parents) folders.set(path, each);
    }
  }
  return reasons;
}

/** The bare name could be one that holds already, such as `linux`. */
function tagOf({ path }: Package): string {
  return `with-${basename(path).replace(/[^-\w.]+/g, '-')}`;
}
