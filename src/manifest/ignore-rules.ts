import { dirname, join, relative } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { toText } from '../hosts/node/bytes.ts';
import { entryAt, isWithin, realPath } from '../user/paths.ts';
import { places } from '../user/places.ts';
import { readUserFile } from '../user/user-file.ts';

/** These describe the repository, and would change what git does wherever they were linked. */
const HOUSEKEEPING = ['/.gitignore', '/.gitattributes', '/.gitmodules'];

/** Patterns, and the folder that they are relative to. */
interface Layer {
  base: string;
  patterns: Ignore;
}

/** The rules that hold in one folder, the strongest first: the entry's own, then each .gitignore from the inside out. */
export interface IgnoreRules {
  own: Layer;
  git: Layer[];
}

/** The rules just outside `source`. It was asked for by name, so it counts even where git ignores it. */
export function rulesAround(source: string, patterns: readonly string[], manifestFolder: string): IgnoreRules {
  const root = repositoryOf(source, manifestFolder);
  const outside = (folder: string): IgnoreRules =>
    folder === root
      ? { own: { base: source, patterns: ruleSet(patterns) }, git: [{ base: root, patterns: ruleSet(HOUSEKEEPING) }] }
      : rulesInside(dirname(folder), outside(dirname(folder)));
  return outside(source);
}

export function rulesInside(folder: string, { own, git }: IgnoreRules): IgnoreRules {
  const path = join(folder, '.gitignore');
  const added = entryAt(path)?.isFile() ? [{ base: folder, patterns: ruleSet(toText(readUserFile(path).text)) }] : [];
  return { own, git: [...added, ...git.map((layer) => admitting(folder, layer))] };
}

export function isIgnored(path: string, isFolder: boolean, { own, git }: IgnoreRules): boolean {
  for (const { base, patterns } of [own, ...git]) {
    const { ignored, unignored } = patterns.test(relative(base, path) + (isFolder ? '/' : ''));
    if (ignored || unignored) return ignored;
  }
  return false;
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
