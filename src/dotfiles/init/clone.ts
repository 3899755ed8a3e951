// Fetches a dotfiles repository with git, and finds its manifest or gives it one.

import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readManifest } from '../../manifest/manifest.ts';
import { isFolder } from '../../manifest/patterns.ts';
import { entryAt, realPath } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { looksLikeManifest } from '../manifest-choice.ts';
import { manifestTextFor } from './manifest-text.ts';

export interface Clone {
  manifest: string;
  /** What the user should know of it. */
  notes: string[];
}

/** A clone of this URL that is there already is used as it stands. After a failure, nothing is left. */
export async function cloneRepository(url: string, folder: string): Promise<Clone> {
  if (entryAt(folder) && !(isFolder(folder) && readdirSync(folder).length === 0)) {
    if (await isCloneOf(url, folder)) return withManifest(folder);
    throw new Refusal(`${shown(folder)} exists, and is no clone of ${url}`, 'choose another folder with --into');
  }
  const created = mkdirSync(folder, { recursive: true });
  try {
    const cloning = await git('clone', '--quiet', '--', url, folder);
    if (cloning.error) throw new Refusal(`${url} cannot be cloned: ${cloning.error}`, 'nothing was changed');
    // A submodule may need a key that this very repository brings.
    const { error } = await git('-C', folder, 'submodule', '--quiet', 'update', '--init', '--recursive');
    const { manifest, notes } = await withManifest(folder);
    return { manifest, notes: error ? [`a submodule is missing: ${error}`, ...notes] : notes };
  } catch (error) {
    for (const path of created ? [created] : readdirSync(folder).map((name) => join(folder, name)))
      rmSync(path, { recursive: true, force: true });
    throw error;
  }
}

async function isCloneOf(url: string, folder: string): Promise<boolean> {
  const { output } = await git('config', '--file', join(folder, '.git/config'), 'remote.origin.url');
  return output === url || (existsSync(url) && output !== '' && realPath(output) === realPath(url));
}

async function withManifest(folder: string): Promise<Clone> {
  const found = await manifestIn(folder);
  const manifest = found ?? join(folder, 'manifest.yaml');
  const notes: string[] = [];
  if (!found) {
    writeFileSync(manifest, manifestTextFor(folder), { flag: 'wx' });
    notes.push(`the repository had no manifest and is given ${shown(manifest)}, whose comments say what it leaves out`);
  }
  // A mistake has to show while the clone can still be taken back.
  readManifest(manifest);
  return { manifest, notes };
}

/** The one at the top, or else the only one in a folder named envshim. */
async function manifestIn(folder: string): Promise<string | undefined> {
  if (entryAt(join(folder, 'manifest.yaml'))) return join(folder, 'manifest.yaml');
  const { output } = await git('-C', folder, 'ls-files', '-z', ':(glob)**/envshim/manifest.yaml');
  const [only, another] = output.split('\0').filter((name) => name && looksLikeManifest(join(folder, name)));
  if (another)
    throw new Refusal(
      `the repository has both ${only} and ${another}`,
      'clone it with git, and name one with --manifest',
    );
  return only && join(folder, only);
}

/** git and ssh ask for a password on the terminal itself. */
async function git(...words: string[]): Promise<{ output: string; error?: string }> {
  const { execa } = await import('execa');
  const { failed, code, stdout, stderr } = await execa('git', words, {
    // These would turn git to another repository.
    env: { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined },
    stdin: 'ignore',
    reject: false,
  });
  if (code === 'ENOENT') throw new Refusal('git is not installed', 'install it, then try again');
  if (!failed) return { output: stdout };
  const [paragraph = ''] = stderr.trim().split(/\n\s*\n/);
  return { output: '', error: paragraph.replace(/^fatal: /gm, '').replace(/\s*\n/g, '; ') || 'git failed' };
}
