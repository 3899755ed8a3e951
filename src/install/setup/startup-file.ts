import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { toBytes, toText } from '../../hosts/node/bytes.ts';
import { attempt, files } from '../../hosts/node/files.ts';
import { failed } from '../../launch/base/errno.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { followLinks } from '../../launch/program/launcher-file.ts';
import type { Owner } from '../../plan/operations.ts';
import { isWritable, nearestExisting } from '../../plan/permissions.ts';
import type { Plan } from '../../plan/plan.ts';
import { entryAt, realPath } from '../../user/paths.ts';

export interface OpenedFile {
  /** Past any links, so that a link into a dotfiles repository stays one. */
  place: string;
  text: Bytes;
  attributes: { mode: number; owner?: Owner };
  /** Why it must not be rewritten. */
  obstacle?: string;
}

/** The file as the steps planned so far will leave it. */
export function openPlannedFile({ disk, steps }: Plan, path: string): OpenedFile {
  const opened = openStartupFile(path);
  const place = disk.realPath(path);
  if (opened.obstacle || !steps.some((step) => step.path === place)) return opened;
  const entry = disk.target(place);
  if (!entry) return { ...opened, text: '' };
  return { place, text: disk.read(place).toString('latin1'), attributes: { ...opened.attributes, mode: entry.mode } };
}

export function openStartupFile(path: string): OpenedFile {
  const place = realPath(toText(followLinks(files, toBytes(path))));
  const entry = entryAt(place);
  const attributes = entry ? { mode: entry.mode & 0o7777, owner: { uid: entry.uid, gid: entry.gid } } : { mode: 0o644 };
  const opened = { place, text: '', attributes };
  if (entry && !entry.isFile()) return { ...opened, obstacle: 'it is not a regular file' };

  const text = entry ? attempt(() => readFileSync(place, 'latin1')) : '';
  if (failed(text)) return { ...opened, obstacle: 'it cannot be read' };
  if (text.includes('\0')) return { ...opened, obstacle: 'it is not text that a shell can read' };
  // Root may write to anything, but the mode still says what the owner wants.
  const mayWrite = !entry || ((entry.mode & 0o200) !== 0 && isWritable(place));
  if (mayWrite && isWritable(nearestExisting(dirname(place)))) return { ...opened, text };
  return { ...opened, text, obstacle: 'it is read-only' };
}
