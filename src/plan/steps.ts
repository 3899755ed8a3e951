import { createHash } from 'node:crypto';
import { basename, dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { entryAt, realPath } from '../user/paths.ts';
import { Disk, isSameFile } from './disk.ts';
import type { FileOperations, Owner } from './operations.ts';

/** One version of a file. The history keeps the content under its digest. */
export interface FileVersion {
  digest: string;
  mode: number;
  owner?: Owner;
  /** What it is a copy or a hard link of. */
  source?: string;
  isHardLink?: boolean;
  /** It comes from `through` and may be a secret, so the history has only its digest. */
  isWithheld?: true;
}

/** One atomic change, from `from` to `to`, where `null` is absence. Swapping the two undoes it. */
export type Step = {
  sudo?: boolean;
  /** The manifest's group that a link or a copy is made for. */
  group?: string;
} & ( // One that `isUsers` stands in for a link of theirs, and is never pruned.
  | { kind: 'link'; path: string; from: string | null; to: string | null; isUsers?: true }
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

/** Such a step changes nothing. It tells the history of a link or a copy that was in place already. */
export function isRecord(step: Step): boolean {
  if (step.kind === 'link') return step.from === step.to;
  return step.kind === 'file' && step.to?.source !== undefined && isDeepStrictEqual(step.from, step.to);
}

export function versionsIn(step: Step): FileVersion[] {
  return step.kind === 'file' ? [step.from, step.to].filter((version) => version !== null) : [];
}

export function digestOf(content: Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

/** Whether the disk is as the step expects to find it. */
export function isDue(step: Step, disk = new Disk()): boolean {
  if (step.kind === 'move') return disk.entryAt(step.from) !== undefined && disk.entryAt(step.to) === undefined;
  const entry = disk.entryAt(step.path);
  if (step.from === null || entry === undefined) return step.from === null && entry === undefined;
  if (step.kind === 'link') return entry.destination === step.from;
  if (step.kind === 'file') return holds(disk, step.path, step.from);
  return entry.kind === 'folder' && disk.list(step.path).length === 0;
}

/** An edit of a hard link is one of its source, and so leaves it as we made it. */
export function holds(disk: Disk, place: string, { digest, source, isHardLink }: FileVersion): boolean {
  const entry = disk.entryAt(place);
  if (entry?.kind !== 'file') return false;
  return (isHardLink && isSameFile(entry, disk.target(source ?? ''))) || digestOf(disk.read(place)) === digest;
}

/** Does to the view of the disk what `perform` does to the real one. */
export function foresee(step: Step, disk: Disk, contentOf: (version: FileVersion) => Buffer): void {
  if (isRecord(step)) return;
  if (step.kind === 'move') disk.move(step.from, step.to);
  else if (step.to === null) disk.remove(step.path);
  else if (step.kind === 'link') disk.put(step.path, { kind: 'link', mode: 0o777, destination: step.to });
  else if (step.kind === 'folder') disk.put(step.path, { kind: 'folder', mode: 0o755, ...step.to });
  else {
    const version = step.to;
    const inode = version.isHardLink ? disk.target(version.source ?? '')?.inode : undefined;
    disk.put(step.path, { kind: 'file', mode: version.mode, owner: version.owner, inode }, () => contentOf(version));
  }
}

export function backupName(path: string, number: string): string {
  return besides(path, `backup-${number}`);
}

export function isBackupName(path: string): boolean {
  return /\.envshim-backup-[\d.]+$/.test(path);
}

/** Where a replacement is prepared. The name is fixed, so that a later run finds what a killed one left. */
export function draftOf(path: string): string {
  return besides(path, 'new');
}

/** A hidden neighbour. It is on the same file system, so to move a file there is atomic and keeps all of it. */
function besides(path: string, suffix: string): string {
  return join(dirname(path), `.${[...basename(path)].slice(0, 50).join('')}.envshim-${suffix}`);
}

export async function perform(
  step: Step,
  operations: FileOperations,
  contentOf: (version: FileVersion) => Buffer,
): Promise<void> {
  if (isRecord(step)) return;
  if (step.kind === 'move') return operations.rename(step.from, step.to);
  if (step.kind === 'folder')
    return step.to ? operations.makeFolder(step.path, step.to) : operations.removeFolder(step.path);
  if (step.to === null) return operations.remove(step.path);
  if (step.kind === 'link' && step.from === null) return operations.symlink(step.to, step.path);

  // A login may use the old one at any moment, so the name must never be missing.
  const draft = draftOf(step.path);
  if (entryAt(draft)) await operations.remove(draft);
  if (step.kind === 'link') await operations.symlink(step.to, draft);
  else if (
    step.to.isHardLink &&
    step.to.source &&
    holds(new Disk(), realPath(step.to.source), { ...step.to, isHardLink: false })
  )
    await operations.hardLink(realPath(step.to.source), draft);
  else await operations.writeFile(draft, contentOf(step.to), step.to);
  await operations.rename(draft, step.path);
  // To rename one name of a file to another does nothing.
  if (step.kind === 'file' && entryAt(draft)) await operations.remove(draft);
}
