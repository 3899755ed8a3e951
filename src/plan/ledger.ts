// What envshim has made and not taken away, and which backups wait for their places: the history, summed up.

import { existsSync } from 'node:fs';
import { Disk } from './disk.ts';
import { isInEffect, type Run } from './history.ts';
import { type FileVersion, holds, isBackupName, isRecord, type Step } from './steps.ts';

/** A link, or a copy or hard link of a source. */
export type Made = {
  /** The real path of the one that it was made from. */
  manifest: string;
  group: string | undefined;
  /** Its run was killed, so what is at the place may never have been ours. */
  isUnsure: boolean;
} & (MadeLink | MadeCopy);

interface MadeLink {
  destination: string;
  /** Stow or the user made it, and a run only recorded it. */
  wasFound: boolean;
}

interface MadeCopy {
  version: FileVersion;
  /** What `setup` made of it. The hook's lines are no edit of the user's. */
  hooked?: FileVersion;
}

interface Backup {
  path: string;
  /** What we had made of the file that was moved away, if anything. */
  made: Made | undefined;
}

export class Ledger {
  /** By place. Somebody else may have changed any of them since. */
  readonly made = new Map<string, Made>();
  readonly folders = new Set<string>();
  private readonly backups = new Map<string, Backup[]>();

  constructor(history: readonly Run[]) {
    const perhapsLeft = new Map<string, Made>();
    for (const run of history.filter(isInEffect)) {
      const { steps, state } = run;
      for (const step of steps) {
        const made = this.made.get(step.path);
        if (state === 'done') perhapsLeft.delete(step.path);
        else if (made && !perhapsLeft.has(step.path)) perhapsLeft.set(step.path, made);
        if (state === 'done' || !givesUp(step)) this.note(step, run);
      }
    }
    // A killed run may not have come to these places. Only the disk can tell.
    const disk = new Disk();
    for (const [place, made] of perhapsLeft)
      if (isIntact(made, place, disk)) this.made.set(place, made);
      else if (this.awaitsBackup(place, disk)) this.made.set(place, { ...made, isUnsure: true });
  }

  note(step: Step, { manifest, command, state }: Pick<Run, 'manifest'> & Partial<Run>): void {
    const origin = { manifest, group: step.group, isUnsure: state === 'unfinished' };
    if (step.kind === 'move') this.noteMove(step.from, step.to);
    else if (step.kind === 'folder') step.to ? this.folders.add(step.path) : this.folders.delete(step.path);
    else if (step.kind === 'link' && step.to !== null && !step.isUsers) {
      const earlier = this.made.get(step.path);
      const wasMade = earlier && 'destination' in earlier && earlier.destination === step.to && !earlier.wasFound;
      this.noteMade(step.path, { ...origin, destination: step.to, wasFound: isRecord(step) && !wasMade });
    } else if (step.kind === 'file' && step.to?.source) this.noteMade(step.path, { ...origin, version: step.to });
    else if (step.kind !== 'file' || !step.from || !step.to) this.made.delete(step.path);
    // Any other rewriting of a file is one more edit in place.
    else if (command?.startsWith('setup')) this.noteHook(step.path, step.from, step.to);
  }

  /** What we made at this place, if it is still as we left it. */
  intactAt(place: string, disk: Disk): Made | undefined {
    const made = this.made.get(place);
    return made && isIntact(made, place, disk) ? made : undefined;
  }

  /** The copy or hard link that we know we put at this place, edited since or not. */
  copyAt(place: string): FileVersion | undefined {
    const made = this.made.get(place);
    return made && 'version' in made && !made.isUnsure ? made.version : undefined;
  }

  /** The latest backup of this place that is still there. */
  backupOf(place: string, disk: Disk): string | undefined {
    return this.backups.get(place)?.findLast(({ path }) => disk.entryAt(path))?.path;
  }

  /** Whether the place is free again, while the file that we moved from it is still away. */
  awaitsBackup(place: string, disk: Disk): boolean {
    return !disk.entryAt(place) && disk.realPlace(place) === place && this.backupOf(place, disk) !== undefined;
  }

  private noteHook(place: string, from: FileVersion, hooked: FileVersion): void {
    const made = this.made.get(place);
    if (made && 'version' in made && [made.version.digest, made.hooked?.digest].includes(from.digest))
      this.made.set(place, { ...made, hooked });
  }

  private noteMade(place: string, made: Made): void {
    const earlier = this.made.get(place)?.manifest;
    // A repository that has moved takes all its links along, also those that it no longer lists.
    if (earlier !== undefined && earlier !== made.manifest && !existsSync(earlier))
      for (const each of this.made.values()) if (each.manifest === earlier) each.manifest = made.manifest;
    this.made.set(place, made);
  }

  private noteMove(from: string, to: string): void {
    if (isBackupName(to))
      this.backups.set(from, [...(this.backups.get(from) ?? []), { path: to, made: this.made.get(from) }]);
    this.made.delete(from);
    const waiting = this.backups.get(to) ?? [];
    const made = waiting.find(({ path }) => path === from)?.made;
    if (made) this.made.set(to, made);
    else this.made.delete(to);
    this.backups.set(
      to,
      waiting.filter(({ path }) => path !== from),
    );
  }
}

function isIntact(made: Made, place: string, disk: Disk): boolean {
  if (disk.realPlace(place) !== place) return false;
  if ('destination' in made) return disk.linkAt(place) === made.destination;
  return [made.version, made.hooked].some((version) => version && holds(disk, place, version));
}

/** Whether the step ends our care of a folder or a backup. To remember one for too long is harmless. */
function givesUp(step: Step): boolean {
  return step.kind === 'move' ? isBackupName(step.from) : step.kind === 'folder' && step.to === null;
}
