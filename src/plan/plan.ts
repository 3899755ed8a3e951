import { basename, dirname } from 'node:path';
import { commandFor } from '../manifest/command.ts';
import type { ListedLink } from '../manifest/entries.ts';
import { isWithin } from '../user/paths.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { Disk, type Entry, isSameFile } from './disk.ts';
import { type Run, savedContent } from './history.ts';
import { Ledger } from './ledger.ts';
import { backupName, digestOf, type FileVersion, type Folder, foresee, type Step } from './steps.ts';

export type ConflictPolicy = 'abort' | 'skip' | 'backup';

/** Decides about a file that is in the way, of `link` if a manifest lists one there. */
export type ConflictResolver = (path: string, link?: ListedLink) => Promise<ConflictPolicy>;

/** Its advice is a flag for the same command, which a caller may know better. */
export class InTheWay extends Refusal {
  readonly problem: string;
  readonly howToCompare: string;

  constructor(problem: string, howToCompare: string) {
    super(problem, `${howToCompare}use --on-conflict backup, or --on-conflict skip`);
    this.problem = problem;
    this.howToCompare = howToCompare;
  }
}

/** One line of a report. */
export interface Change {
  action: 'link' | 'copy' | 'hardlink' | 'keep' | 'skip' | 'remove' | 'write' | 'move' | 'back up' | 'put back';
  path: string;
  /** Where a link leads, what a copy is of, or where a backup goes. */
  to?: string;
  reason?: string;
}

/** Is told how far a plan has been carried out. */
export interface Progress {
  advance(done: number, total: number): void;
  end(): void;
}

export type FileAttributes = Omit<FileVersion, 'digest'>;

/** ssh and gpg distrust these if others may enter them. */
const PRIVATE_FOLDERS = ['.ssh', '.gnupg'];

/** What a command is going to do. Making a plan never writes, and reads the disk as the steps so far will leave it. */
export class Plan {
  readonly id: number;
  readonly disk = new Disk();
  readonly ledger: Ledger;
  readonly changes: Change[] = [];
  /** The file contents that the steps write or replace, by digest. */
  readonly contents = new Map<string, Buffer>();
  /** The real path of the manifest that the next steps come from. */
  manifest = '';
  /** And their group in it. */
  group: string | undefined;
  progress: Progress | undefined;
  private readonly planned: Step[] = [];
  private readonly conflicts: string[] = [];
  private hasDifferences = false;
  private readonly resolveConflict: ConflictResolver;

  constructor(id: number, history: readonly Run[], resolveConflict: ConflictResolver) {
    this.id = id;
    this.ledger = new Ledger(history);
    this.resolveConflict = resolveConflict;
  }

  get steps(): readonly Step[] {
    return this.planned;
  }

  readonly contentOf = (version: FileVersion): Buffer => this.contents.get(version.digest) ?? savedContent(version);

  /** Every step comes in here, so that the disk and the ledger know of it. */
  add(given: Step, change?: Change): void {
    const isMaking = given.kind === 'link' ? given.to : given.kind === 'file' && given.to?.source;
    const step = isMaking && this.group !== undefined ? { ...given, group: this.group } : given;
    this.planned.push(step);
    // A rollback could find it nowhere else.
    if (step.kind === 'file' && step.from?.isWithheld) this.contents.set(step.from.digest, this.disk.read(step.path));
    foresee(step, this.disk, this.contentOf);
    this.ledger.note(step, { manifest: this.manifest });
    if (change) this.changes.push(change);
  }

  /** Where `path` really is, past linked parents. Plans the parents that are missing. */
  locate(path: string, attributes: Folder = {}): string {
    const folder = dirname(path);
    if (this.disk.target(folder)?.kind !== 'folder') {
      const place = this.locate(folder, attributes);
      if (this.disk.entryAt(place)) throw new Refusal(`${shown(folder)} is not a folder`, 'move it away');
      const to = PRIVATE_FOLDERS.includes(basename(place)) ? { ...attributes, mode: 0o700 } : attributes;
      this.add({ kind: 'folder', path: place, from: null, to });
    }
    return this.disk.realPlace(path);
  }

  /** The place is free, or holds the link to replace. */
  link(place: string, to: string): void {
    this.add(
      { kind: 'link', path: place, from: this.disk.linkAt(place) ?? null, to },
      { action: 'link', path: place, to },
    );
  }

  /** The place is free, or holds the file to replace. Returns whether that differs. */
  write(place: string, content: Buffer, attributes: FileAttributes, reason?: string): boolean {
    // Each sync comes here with the launcher, which is quicker compared than digested.
    const present = attributes.source ? undefined : this.disk.entryAt(place);
    if (present?.kind === 'file' && present.mode === attributes.mode && this.disk.read(place).equals(content))
      return false;
    const from = this.versionAt(place);
    const to = this.keep(content, attributes);
    // An edit of a secret is one too, and so is a file that equals it.
    if (from?.isWithheld && !to.source) to.isWithheld = true;
    if (to.isWithheld && from?.digest === to.digest) from.isWithheld = true;
    if (from?.digest === to.digest && from.mode === to.mode && !to.source) return false;
    const action = to.source ? (to.isHardLink ? 'hardlink' : 'copy') : 'write';
    this.add(
      { kind: 'file', path: place, from, to },
      { action, path: place, ...(to.source && { to: to.source }), ...(reason && { reason }) },
    );
    return true;
  }

  /** Tells the history of the link at this place, or of the file there that equals `source`. */
  record(place: string, source: string, marks: Pick<FileVersion, 'isWithheld'> = {}): void {
    const { destination, mode } = this.disk.entryAt(place) as Entry;
    if (destination !== undefined) {
      this.add({ kind: 'link', path: place, from: destination, to: destination });
      return;
    }
    const isHardLink = isSameFile(this.disk.entryAt(place), this.disk.target(source));
    const version = this.keep(this.disk.read(place), { mode, source, ...marks, ...(isHardLink && { isHardLink }) });
    this.add({ kind: 'file', path: place, from: version, to: version });
  }

  /** Within one file system, to a free place. */
  move(from: string, to: string, change: Change = { action: 'move', path: from, to }): void {
    this.add({ kind: 'move', path: from, from, to }, change);
  }

  /** For a link or a regular file. */
  remove(place: string): void {
    const link = this.disk.linkAt(place);
    this.add(
      link === undefined
        ? { kind: 'file', path: place, from: this.versionAt(place), to: null }
        : { kind: 'link', path: place, from: link, to: null },
      { action: 'remove', path: place },
    );
  }

  /** Does nothing unless the steps so far leave the folder empty. Returns whether it goes. */
  removeFolder(place: string): boolean {
    const entry = this.disk.entryAt(place);
    if (entry?.kind !== 'folder' || this.disk.list(place).length > 0) return false;
    this.add({ kind: 'folder', path: place, from: { mode: entry.mode, owner: entry.owner }, to: null });
    return true;
  }

  /** Removes something that we made, and brings back the file that it had replaced. */
  takeAway(place: string): void {
    this.remove(place);
    this.putBack(place);
  }

  /** For a free place. Returns whether it had a backup. */
  putBack(place: string): boolean {
    const backup = this.ledger.backupOf(place, this.disk);
    if (backup) this.move(backup, place, { action: 'put back', path: place });
    const older = backup && this.ledger.backupOf(place, this.disk);
    if (older) this.changes.push({ action: 'skip', path: older, reason: `an older backup of ${shown(place)}` });
    return backup !== undefined;
  }

  /** Frees a place that is taken, if the user agrees. False if not; an abort is answered by `refuseConflicts`. */
  async makeRoom(place: string, link?: ListedLink, reason = 'a file is in the way'): Promise<boolean> {
    if (isWithin(place, this.disk.realPath(places().state))) {
      throw new Refusal(
        `${shown(place)} holds envshim's history, and cannot be replaced`,
        'link the files inside it instead',
      );
    }
    if (!this.disk.entryAt(place)) return true;
    const policy = this.conflicts.length > 0 ? 'abort' : await this.resolveConflict(place, link);
    if (policy === 'abort' && !this.conflicts.includes(place)) this.conflicts.push(place);
    this.hasDifferences ||= link !== undefined && this.disk.entryAt(place)?.kind === 'file';
    if (policy === 'skip') this.changes.push({ action: 'skip', path: place, reason });
    if (policy !== 'backup') return false;
    const backup = this.freeBackupName(place);
    this.move(place, backup, { action: 'back up', path: place, to: backup });
    return true;
  }

  /** Planning goes on after an abort, so that one message can name every conflict. */
  refuseConflicts(): void {
    if (this.conflicts.length === 0) return;
    const names = new Intl.ListFormat('en-GB').format(this.conflicts.map(shown).sort());
    // A path that needs quotes stays whole, since a shell would not expand its "~".
    const diff = commandFor(this.manifest, 'diff').replace(`--manifest ${places().home}/`, '--manifest ~/');
    throw new InTheWay(
      `${names} ${this.conflicts.length > 1 ? 'are' : 'is'} in the way, so nothing was changed`,
      this.hasDifferences ? `"${diff}" compares; ` : '',
    );
  }

  private versionAt(place: string): FileVersion | null {
    const entry = this.disk.entryAt(place);
    if (!entry) return null;
    if (entry.kind !== 'file') throw new Refusal(`${shown(place)} is not a regular file`, 'move it away');
    const made = this.ledger.made.get(place);
    const source = made && 'version' in made ? made.version.source : undefined;
    const isHardLink = source !== undefined && isSameFile(entry, this.disk.target(source));
    return this.keep(this.disk.read(place), {
      mode: entry.mode,
      owner: entry.owner,
      ...(isHardLink && { source, isHardLink }),
      ...(made && 'version' in made && made.version.isWithheld && { isWithheld: true }),
    });
  }

  private keep(content: Buffer, attributes: FileAttributes): FileVersion {
    const digest = digestOf(content);
    this.contents.set(digest, content);
    return { digest, ...attributes };
  }

  private freeBackupName(place: string): string {
    for (let attempt = this.planned.length + 1; ; attempt++) {
      const backup = backupName(place, `${this.id}.${attempt}`);
      if (!this.disk.entryAt(backup)) return backup;
    }
  }
}
