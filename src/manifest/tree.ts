import { type Dirent, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { entryAt, isWithin, realPath } from '../user/paths.ts';
import { shown } from '../user/places.ts';
import { describeError, Refusal } from '../user/refusal.ts';
import type { Selection } from './entries.ts';
import { type IgnoreRules, isIgnored, rulesAround, rulesInside } from './ignore-rules.ts';

interface TreeFile {
  /** Relative to the source. */
  name: string;
  isLink: boolean;
}

/**
 * Every file and link below the source that is not ignored. No link is followed. `without` is where the links go:
 * if that is inside the source, each run would otherwise link the links of the last.
 */
export function filesBelow(selection: Selection, manifestFolder: string, without: readonly string[]): TreeFile[] {
  const root = realPath(selection.source);
  const destinations = new Set(without.filter((path) => !isLinkedInto(manifestFolder, path)).map(realPath));
  const files: TreeFile[] = [];
  const walk = (below: string, outerRules: IgnoreRules): void => {
    const entries = entriesOf(join(root, below));
    const rules = rulesInside(join(root, below), outerRules);
    for (const entry of entries) {
      const name = join(below, entry.name);
      const path = join(root, name);
      if (isIgnored(path, entry.isDirectory(), rules)) continue;
      refuseUnfit(path, entry, root);
      if (!entry.isDirectory()) files.push({ name, isLink: entry.isSymbolicLink() });
      else if (!destinations.has(path)) walk(name, rules);
    }
  };
  walk('', rulesAround(selection, manifestFolder));
  return files;
}

export function refuseLoop(path: string): void {
  try {
    statSync(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ELOOP') throw loopAt(path);
  }
}

/** Such a path only seems to be in the repository: the link on its way is going to give way to a folder. */
function isLinkedInto(repository: string, path: string): boolean {
  if (isWithin(repository, path) || !isWithin(repository, dirname(realPath(path)))) return false;
  return entryAt(path)?.isSymbolicLink() || isLinkedInto(repository, dirname(path));
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((one, other) => (one.name < other.name ? -1 : 1));
  } catch (error) {
    throw new Refusal(describeError(error), 'check its owner and mode, or list it under "ignore"');
  }
}

function refuseUnfit(path: string, entry: Dirent, root: string): void {
  if (entry.name.includes('\ufffd') && !entryAt(path))
    throw new Refusal(`the name of ${shown(path)} is not UTF-8`, 'rename it, or list it under "ignore"');
  if (!entry.isSymbolicLink()) return;
  refuseLoop(path);
  const target = realPath(path);
  if (target !== path && isWithin(root, target) && isWithin(target, path)) throw loopAt(path);
}

function loopAt(path: string): Refusal {
  return new Refusal(`${shown(path)} is a link loop`, 'mend or remove that link');
}
