// ~/.config, or the whole home, may be a git repository, and envshim.local must not be committed with it.

import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { entryAt, realPath } from '../user/paths.ts';
import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { nearestExisting } from './permissions.ts';
import type { SavedFile } from './save.ts';

/** The repository's private list of ignored files with this one added, if git would otherwise take it. */
export function exclusionOf(path: string): SavedFile[] {
  const cwd = nearestExisting(dirname(path));
  if (!isInRepository(cwd)) return [];
  const git = (...words: string[]) => spawnSync('git', words, { cwd, encoding: 'utf8' });
  if (git('check-ignore', '--quiet', path).status !== 1) return [];
  if (git('ls-files', '--error-unmatch', path).status === 0)
    throw new Refusal(
      `git tracks ${shown(path)}, so nothing was changed`,
      `run "git rm --cached ${basename(path)}" in ${shown(cwd)}`,
    );
  const list = realPath(resolve(cwd, git('rev-parse', '--git-path', 'info/exclude').stdout.trimEnd()));
  const entry = entryAt(list);
  // The second pattern is for a draft that a killed command has left.
  const name = basename(path).replace(/[^\w.-]/gu, '\\$&');
  const content = Buffer.concat([...(entry ? [readFileSync(list)] : []), Buffer.from(`\n${name}\n.${name}.*\n`)]);
  return [{ realPath: list, content, mode: entry ? entry.mode & 0o7777 : 0o644 }];
}

function isInRepository(folder: string): boolean {
  return existsSync(join(folder, '.git')) || (folder !== '/' && isInRepository(dirname(folder)));
}
