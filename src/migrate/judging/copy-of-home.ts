// A home in which changed files can be tried: copies of those, and links to everything else.

import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { toBuffer, toBytes } from '../../hosts/node/bytes.ts';
import { attempt } from '../../hosts/node/files.ts';
import { failed } from '../../launch/base/errno.ts';
import type { Disk } from '../../plan/disk.ts';
import { whenInterrupted } from '../../shell/observe/leftovers.ts';
import { entryAt, isWithin, realPath } from '../../user/paths.ts';
import { places } from '../../user/places.ts';

/** Texts as they read in the copy, and back. */
export interface Translation {
  there(text: string): string;
  back(text: string): string;
}

export const REAL_HOME: Translation = { there: (text) => text, back: (text) => text };

/** `paths` are copied as `disk` has them. The copy is gone when `work` ends. */
export async function inCopyOfHome<Result>(
  disk: Disk,
  paths: readonly string[],
  work: (home: Translation) => Promise<Result>,
): Promise<Result> {
  const root = fs.mkdtempSync(join(realPath(tmpdir()), 'envshim-home-'));
  const remove = (): void => fs.rmSync(root, { recursive: true, force: true });
  const stopWatching = whenInterrupted(remove);
  try {
    const { home } = places();
    // fish stores a list with `\x1e` between its elements.
    const there = (text: string, spelled = home): string =>
      text.replace(
        new RegExp(`(?<=^|[^\\w./-]|\\\\x1e)${spelled.replace(/\W/g, '\\$&')}(?![\\w.-])`, 'g'),
        (found) => root + found,
      );
    const folders = new Set<string>();
    for (const path of [home, ...paths])
      copy(path, { root, disk, folders, there: (text) => there(text, toBytes(home)) });
    for (const folder of folders) if (!isWithin(folder, dirname(realPath(home)))) linkTheRest(folder, root);
    return await work({ there, back: (text) => text.replaceAll(root, '') });
  } finally {
    stopWatching();
    remove();
  }
}

interface Copying {
  root: string;
  disk: Disk;
  folders: Set<string>;
  there(text: string): string;
}

/** Makes each folder and link on the way, so that the copy is reached by the same paths as the original. */
function copy(path: string, copying: Copying): void {
  const { root, disk, folders } = copying;
  if (path === '/') return;
  copy(dirname(path), copying);
  const place = disk.realPlace(path);
  const entry = disk.entryAt(place);
  if (!entry || entryAt(root + place)) return;
  if (entry.destination !== undefined) {
    fs.symlinkSync(root + resolve(dirname(place), entry.destination), root + place);
    copy(resolve(dirname(place), entry.destination), copying);
  } else if (entry.kind === 'folder') {
    fs.mkdirSync(root + place);
    folders.add(place);
  } else {
    const content = entry.kind === 'file' ? attempt(() => disk.read(place)) : -1;
    if (failed(content)) return;
    fs.writeFileSync(
      root + place,
      content.includes(0) ? content : toBuffer(copying.there(content.toString('latin1'))),
      { mode: entry.mode },
    );
    // A plugin manager that found a newer file would write the copy's paths into its real cache.
    const original = entryAt(place);
    if (original) fs.utimesSync(root + place, original.atime, original.mtime);
  }
}

/** envshim's own log and cache are left out, so that a trial adds nothing to them. */
function linkTheRest(folder: string, root: string): void {
  const names = attempt(() => fs.readdirSync(folder));
  for (const path of failed(names) ? [] : names.map((name) => join(folder, name)))
    if (!entryAt(root + path) && path !== realPath(places().state)) fs.symlinkSync(path, root + path);
}
