// A draft lies in a private folder, named after the process that edits it, beside a copy of what it began as.

import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { attempt } from '../hosts/node/files.ts';
import { failed } from '../launch/base/errno.ts';
import { refuseAnothersFolders } from '../user/other-accounts.ts';
import { entryAt } from '../user/paths.ts';
import { places } from '../user/places.ts';

const ORIGINAL = 'original';

export function createDraft(name: string, content: Buffer): string {
  const folder = newFolder();
  for (const file of [name, ORIGINAL]) fs.writeFileSync(join(folder, file), content, { mode: 0o600 });
  return join(folder, name);
}

/** The newest draft that nobody is editing, and that holds work which `saved` lacks. */
export function keptDraft(name: string, saved: Buffer): string | undefined {
  const { state } = places();
  const folders = fs.existsSync(state) ? fs.readdirSync(state) : [];
  return folders
    .filter((folder) => folder.startsWith('draft-') && !isInUse(folder))
    .map((folder) => join(state, folder, name))
    .filter((draft) => entryAt(draft)?.isFile() && !holds(draft, saved) && !beganAs(draft, fs.readFileSync(draft)))
    .toSorted((one, other) => fs.statSync(other).mtimeMs - fs.statSync(one).mtimeMs)[0];
}

export function beganAs(draft: string, content: Buffer): boolean {
  return holds(join(dirname(draft), ORIGINAL), content);
}

/** Returns the draft's new path. */
export function takeOver(draft: string, name: string): string {
  const folder = newFolder();
  fs.renameSync(dirname(draft), folder);
  return join(folder, name);
}

export function discard(draft: string): void {
  fs.rmSync(dirname(draft), { recursive: true });
}

export function holds(path: string, content: Buffer): boolean {
  const stored = attempt(() => fs.readFileSync(path));
  return !failed(stored) && stored.equals(content);
}

function newFolder(): string {
  refuseAnothersFolders();
  const { state } = places();
  fs.mkdirSync(state, { recursive: true, mode: 0o700 });
  return fs.mkdtempSync(join(state, `draft-${process.pid}-`));
}

function isInUse(folder: string): boolean {
  const pid = /^draft-(\d+)-/.exec(folder)?.[1];
  return pid !== undefined && fs.existsSync(`/proc/${pid}`);
}
