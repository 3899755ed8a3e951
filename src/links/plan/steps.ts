import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { entryAt, linkAt } from '../../user/paths.ts';
import type { FileOperations, Owner } from './operations.ts';

/** One version of a file. The history keeps the content under its digest. */
export interface FileVersion {
  digest: string;
  mode: number;
  owner?: Owner;
}

/** One atomic change, from `from` to `to`, where `null` is absence. Swapping the two undoes it. */
export type Step = { sudo?: boolean } & (
  | { kind: 'link'; path: string; from: string | null; to: string | null }
  | { kind: 'file'; path: string; from: FileVersion | null; to: FileVersion | null }
  | { kind: 'folder'; path: string; from: Folder | null; to: Folder | null }
  | { kind: 'move'; path: string; from: string; to: string }
);

/** Without a mode, the umask decides. */
export interface Folder {
  mode?: number;
  owner?: Owner;
}

export function reverse<Kind extends Step>(step: Kind): Kind {
  return { ...step, from: step.to, to: step.from };
}

export function digestOf(content: Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

/** Whether the disk is as the step expects to find it. */
export function isDue(step: Step): boolean {
  if (step.kind === 'move') return entryAt(step.from) !== undefined && entryAt(step.to) === undefined;
  const entry = entryAt(step.path);
  if (step.from === null || entry === undefined) return step.from === null && entry === undefined;
  if (step.kind === 'link') return linkAt(step.path) === step.from;
  if (step.kind === 'file') return entry.isFile() && digestOf(readFileSync(step.path)) === step.from.digest;
  return entry.isDirectory() && readdirSync(step.path).length === 0;
}

/** Where a replacement is prepared. The name is fixed, so that a later run finds what a killed one left. */
export function draftOf(path: string): string {
  return besides(path, 'new');
}

/** A hidden neighbour. It is on the same file system, so to move a file there is atomic and keeps all of it. */
export function besides(path: string, suffix: string): string {
  return join(dirname(path), `.${[...basename(path)].slice(0, 50).join('')}.envshim-${suffix}`);
}

export async function perform(
  step: Step,
  operations: FileOperations,
  contentOf: (version: FileVersion) => Buffer,
): Promise<void> {
  if (step.kind === 'move') return operations.rename(step.from, step.to);
  if (step.kind === 'folder')
    return step.to ? operations.makeFolder(step.path, step.to) : operations.removeFolder(step.path);
  if (step.to === null) return operations.remove(step.path);
  if (step.kind === 'link' && step.from === null) return operations.symlink(step.to, step.path);

  // A login may use the old one at any moment, so the name must never be missing.
  const draft = draftOf(step.path);
  if (entryAt(draft)) await operations.remove(draft);
  if (step.kind === 'link') await operations.symlink(step.to, draft);
  else await operations.writeFile(draft, contentOf(step.to), step.to);
  await operations.rename(draft, step.path);
}
