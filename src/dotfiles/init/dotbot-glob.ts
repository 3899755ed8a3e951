// Patterns as Python's glob reads them, which is what dotbot uses.

import { join, resolve } from 'node:path';
import { ruleSet } from '../../manifest/ignore-rules.ts';
import { isFolder, namesIn } from '../../manifest/patterns.ts';
import { entryAt } from '../../user/paths.ts';

export const isGlob = (path: string): boolean => /[*?[]/.test(path);

/** With `**`, dotbot takes only files, unless the pattern ends in a slash. */
export function glob(pattern: string, repository: string): string[] {
  const at = (path: string): string => resolve(repository, path);
  const matching = (folder: string, part: string): string[] => {
    const rule = ruleSet(`/${part.replaceAll('\\', '\\\\').replaceAll('[!', '[^')}`);
    const names = namesIn(at(folder)).filter((name) => (name[0] !== '.' || part[0] === '.') && rule.ignores(name));
    return names.map((name) => join(folder, name));
  };
  const below = (folder: string): string[] => [
    folder,
    ...matching(folder, '*').flatMap((path) => (entryAt(at(path))?.isDirectory() ? below(path) : path)),
  ];
  let found = [pattern.startsWith('/') ? '/' : '.'];
  for (const part of pattern.split('/').filter(Boolean))
    found = found.flatMap((folder) => {
      if (part === '**') return below(folder);
      return isGlob(part) ? matching(folder, part) : join(folder, part);
    });
  const onlyFiles = pattern.includes('**') && !pattern.endsWith('/');
  return [...new Set(found)].filter((path) => entryAt(at(path)) && !(onlyFiles && isFolder(at(path))));
}

/** The part of a match that dotbot puts behind the destination: from the folder in which it departs from the pattern. */
export function tailOf(match: string, pattern: string): string {
  let shared = 0;
  while (shared < match.length && match[shared] === pattern[shared]) shared++;
  return match.slice(match.slice(0, shared).lastIndexOf('/') + 1);
}
