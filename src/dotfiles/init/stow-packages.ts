// Which folders of a repository are stow's packages. Stow keeps no list, so this goes by the signs.

import { basename, join } from 'node:path';
import { dotted } from '../../manifest/dots.ts';
import { isFolder, namesIn } from '../../manifest/patterns.ts';
import { entryAt, isWithin, realPath } from '../../user/paths.ts';
import { places } from '../../user/places.ts';
import { placeOf } from './destination.ts';
import { dottedSigns, foldersIn, isAboutTheRepository, looksLikeAHome, undottedSigns } from './names.ts';
import { readStowrc, type StowOptions, stowCallsIn } from './stow-options.ts';

export interface Package {
  path: string;
  target: string;
  dots: 'marked' | undefined;
  ignore: string[];
}

export function findPackages(repository: string): Package[] {
  const calls = stowCallsIn(repository);
  const own = merged(readStowrc(places().home), readStowrc(repository));
  const folder = stowFolder(repository, [own, ...calls]);
  const stowrc = folder === repository ? own : merged(own, readStowrc(folder));
  // A call in a loop names no package that we can see, but its options hold for them.
  const loop = calls.find((call) => named(call, folder).length === 0 && !/^(\/|\$(?!\{XDG))/.test(call.target ?? ''));
  const usual = loop ? merged(loop, stowrc) : stowrc;
  const options = new Map<string, StowOptions>();
  for (const call of calls.toSorted((one, other) => Number(isForAll(one)) - Number(isForAll(other))))
    for (const path of named(call, folder)) if (!options.has(path)) options.set(path, merged(stowrc, call));

  const packageAt = (path: string): Package => {
    const { target: given, dotfiles, ignore } = options.get(path) ?? usual;
    const target = given === undefined || (/^\$(?!\{XDG)/.test(given) && !placeOf(given, repository)) ? '~' : given;
    const isMarked = dotfiles ?? namesIn(path).some((name) => name.startsWith('dot-'));
    return { path, target, ignore, dots: isMarked ? 'marked' : undefined };
  };
  const folders = foldersIn(folder).map(packageAt);
  const isPackage = (each: Package): boolean =>
    options.has(each.path) || isStowed(each, repository) || fitsTarget(each);
  const whole = packageAt(folder);
  const fitting = folders.filter(fitsTarget).length;
  const signs = whole.target === '~' ? Math.max(dottedSigns(folder), undottedSigns(folder)) : folders.length - fitting;
  const isSaidWhole = options.has(folder) && (signs > 0 || fitting === 0 || whole.target !== '~');
  // Against sure signs that the folder is a home itself, only packages with sure signs count.
  const sure = signs > 0 && whole.target === '~' ? foldersIn(folder).filter(dottedSigns).length : fitting;
  if (!isSaidWhole && fitting > 0 && (sure > signs || options.size > 0)) return folders.filter(isPackage);
  const usesStow = isSaidWhole || ['.stowrc', '.stow-local-ignore'].some((name) => entryAt(join(folder, name)));
  const apart = folders.filter(({ path, target }) => options.has(path) && target !== whole.target);
  if (usesStow && (isSaidWhole || signs > 0 || looksLikeAHome(folder))) return [whole, ...apart];
  return signs > 0 && whole.target === '~' ? [] : folders.filter((each) => usesStow || isPackage(each));
}

/** Whether the target has a link into the package, at any depth that both have. */
export function isStowed({ path, target, dots }: Package, repository: string): boolean {
  const leadsIn = (source: string, place: string): boolean =>
    namesIn(source).some((name) => {
      const [from, at] = [join(source, name), join(place, dotted(name, dots))];
      const entry = entryAt(at);
      if (!entry || isWithin(repository, at)) return false;
      return realPath(at) === realPath(from) || (entryAt(from)?.isDirectory() === true && leadsIn(from, at));
    });
  const place = placeOf(target, repository);
  return place !== undefined && leadsIn(path, place);
}

/** The repository, or the folder in it that holds the packages. */
function stowFolder(repository: string, options: readonly StowOptions[]): string {
  const given = options.flatMap(({ dir }) => (dir && placeOf(dir, repository)) || []);
  // The option may name the repository by where it lay on another machine.
  const guessed = given.flatMap((path) => [
    realPath(path),
    ...(isFolder(path) ? [] : [join(repository, basename(path))]),
  ]);
  const chosen = guessed.find((path) => isFolder(path) && isWithin(repository, path) && dottedSigns(path) === 0);
  if (chosen) return chosen;
  const homesIn = (folder: string): number => foldersIn(folder).filter(dottedSigns).length;
  const inner = foldersIn(repository).filter(
    (path) => !dottedSigns(path) && !/old|archive|backup/i.test(basename(path)),
  );
  const [best] = inner.sort((one, other) => homesIn(other) - homesIn(one));
  const atTheTop = homesIn(repository) + dottedSigns(repository) + undottedSigns(repository);
  return best && homesIn(best) > atTheTop ? best : repository;
}

/** For a target such as `~/.config`, a package holds the program's folder, as in `nvim/nvim`. */
function fitsTarget({ path, target }: Package): boolean {
  const names = namesIn(path);
  if (target !== '~') return names.includes(basename(path)) && isFolder(join(path, basename(path)));
  return (
    names.includes('.stow-local-ignore') ||
    dottedSigns(path) > 0 ||
    (looksLikeAHome(path) && !isAboutTheRepository(basename(path)))
  );
}

function named(call: StowOptions, folder: string): string[] {
  if (isForAll(call)) return foldersIn(folder);
  return call.packages.flatMap((name) =>
    /^(?!\.\.$)[^/]+$/.test(name) && isFolder(join(folder, name)) ? join(folder, name) : [],
  );
}

function isForAll({ packages }: StowOptions): boolean {
  return packages.includes('*');
}

function merged(weaker: StowOptions, stronger: StowOptions): StowOptions {
  return { ...weaker, ...stronger, ignore: [...weaker.ignore, ...stronger.ignore] };
}
