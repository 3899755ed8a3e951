import { basename, dirname, join, relative } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { toText } from '../hosts/node/bytes.ts';
import { entryAt, isWithin, realPath } from '../user/paths.ts';
import { places } from '../user/places.ts';
import { readUserFile } from '../user/user-file.ts';
import type { Selection } from './entries.ts';
import { stowRules } from './stow-ignore.ts';

/** These describe the repository, and would change what git does wherever they were linked. */
const HOUSEKEEPING = ['/.gitignore', '/.gitattributes', '/.gitmodules'];

/** Patterns, and the folder that they are relative to. */
interface Layer {
  base: string;
  patterns: Ignore;
}

/** The rules that hold in one folder, the strongest first: the entry's own, stow's, then each .gitignore from the inside out. */
export interface IgnoreRules {
  own: Layer;
  /** Takes a path relative to the source. */
  isLeftOut(name: string): boolean;
  git: Layer[];
}

/** The rules just outside the source. It was asked for by name, so it counts even where git ignores it. */
export function rulesAround(selection: Selection, manifestFolder: string): IgnoreRules {
  const source = realPath(selection.source);
  const own = { base: source, patterns: ruleSet(selection.ignore) };
  const isIgnoredByStow = selection.each ? stowRules(source, selection) : () => false;
  const isLeftOut = (name: string): boolean =>
    isIgnoredByStow(name) || (selection.dots === 'implied' && /^\.[^/]*$/.test(name));
  const root = repositoryOf(source, manifestFolder);
  const outside = (folder: string): IgnoreRules =>
    folder === root
      ? { own, isLeftOut, git: [{ base: root, patterns: ruleSet(HOUSEKEEPING) }] }
      : rulesInside(dirname(folder), outside(dirname(folder)));
  return outside(source);
}

export function rulesInside(folder: string, rules: IgnoreRules): IgnoreRules {
  const path = join(folder, '.gitignore');
  const added = entryAt(path)?.isFile() ? [{ base: folder, patterns: ruleSet(toText(readUserFile(path).text)) }] : [];
  return { ...rules, git: [...added, ...rules.git.map((layer) => admitting(folder, layer))] };
}

export function isIgnored(path: string, isFolder: boolean, { own, isLeftOut, git }: IgnoreRules): boolean {
  if (basename(path) === '.git') return true;
  for (const layer of [own, ...git]) {
    const name = nameIn(layer, path);
    const { ignored, unignored } = layer.patterns.test(name + (isFolder ? '/' : ''));
    if (ignored || unignored) return ignored;
    if (layer === own && isLeftOut(name)) return true;
  }
  return false;
}

/** `relative` is slow for a large tree, and needed only where the base is the root, or spelled otherwise. */
function nameIn({ base }: Layer, path: string): string {
  return path.startsWith(`${base}/`) ? path.slice(base.length + 1) : relative(base, path);
}

export function ruleSet(patterns: string | readonly string[] | Ignore): Ignore {
  return ignore({ ignoreCase: false, allowRelativePaths: true }).add(patterns);
}

/** A pattern that matches just this text. */
export function literal(text: string): string {
  return text.replace(/[\\*?[\] ]/g, (character) => (character === '?' ? '[?]' : `\\${character}`));
}

/** A folder that a stronger rule has let in must not go on hiding its files. */
function admitting(folder: string, layer: Layer): Layer {
  const name = relative(layer.base, folder);
  if (!name || !layer.patterns.ignores(`${name}/`)) return layer;
  return { base: layer.base, patterns: ruleSet(layer.patterns).add(`!/${literal(name)}/`) };
}

/** A repository that holds the whole home usually ignores everything, and says nothing of the folders in it. */
function repositoryOf(source: string, manifestFolder: string): string {
  const home = realPath(places().home);
  for (let folder = source; !isWithin(folder, home); folder = dirname(folder))
    if (entryAt(join(folder, '.git'))) return folder;
  return isWithin(manifestFolder, source) ? manifestFolder : source;
}
