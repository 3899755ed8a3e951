import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { entryAt, isWithin, linkAt, realPath } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import type { Owner } from './operations.ts';
import { besides, digestOf, type FileVersion, type Folder, type Step } from './steps.ts';

export type ConflictPolicy = 'abort' | 'skip' | 'backup';

/** Decides about a file that is in the way. */
export type ConflictResolver = (path: string) => Promise<ConflictPolicy>;

/** One line of a report. */
export interface Change {
  action: 'link' | 'keep' | 'skip' | 'remove' | 'write' | 'back up' | 'put back';
  path: string;
  /** Where a link leads, or where a backup goes. */
  to?: string;
  reason?: string;
}

/** What a command is going to do. Making a plan reads the disk and never writes to it. */
export class Plan {
  readonly id: number;
  readonly steps: Step[] = [];
  readonly changes: Change[] = [];
  /** The file contents that the steps write or replace, by digest. */
  readonly contents = new Map<string, Buffer>();
  private readonly resolveConflict: ConflictResolver;
  /** Where each folder is once the steps so far are done. */
  private readonly folders = new Map<string, string>([['/', '/']]);
  private readonly links = new Map<string, string>();
  private readonly written = new Set<string>();

  constructor(id: number, resolveConflict: ConflictResolver) {
    this.id = id;
    this.resolveConflict = resolveConflict;
  }

  /** Where `path` really is, past linked parents, planned ones included. Plans the parents that are missing. */
  locate(path: string, attributes: Folder = {}): string {
    return join(this.locateFolder(dirname(path), attributes), basename(path));
  }

  plannedLink(place: string): string | undefined {
    return this.links.get(place);
  }

  /** `from` is the link to replace. Without it, the place has to be free. */
  link(place: string, to: string, from: string | null = null): void {
    this.steps.push({ kind: 'link', path: place, from, to });
    this.changes.push({ action: 'link', path: place, to });
    this.links.set(place, to);
  }

  /** Frees a place that is taken, if the user agrees. False if they would rather skip it. */
  async makeRoom(place: string): Promise<boolean> {
    if (isWithin(place, realPath(places().state))) {
      throw new Refusal(
        `${shown(place)} holds envshim's history, and cannot be replaced`,
        'link the files inside it instead',
      );
    }
    if (!entryAt(place)) return true;
    const policy = await this.resolveConflict(place);
    if (policy === 'abort') {
      throw new Refusal(
        `${shown(place)} is in the way, so nothing was changed`,
        'use --on-conflict backup, or --on-conflict skip',
      );
    }
    if (policy === 'skip') {
      this.changes.push({ action: 'skip', path: place, reason: 'a file is in the way' });
      return false;
    }
    const backup = this.freeBackupName(place);
    this.steps.push({ kind: 'move', path: place, from: place, to: backup });
    this.changes.push({ action: 'back up', path: place, to: backup });
    return true;
  }

  /** The first word on a place counts, since many shims ask for one launcher copy. */
  write(place: string, content: Buffer, attributes: { mode: number; owner?: Owner }, reason?: string): void {
    if (this.written.has(place)) return;
    this.written.add(place);
    const old = fileAt(place);
    if (old?.content.equals(content) && old.mode === attributes.mode) return;
    const [from, to] = [old && this.keep(old), this.keep({ ...attributes, content })];
    this.steps.push({ kind: 'file', path: place, from, to });
    this.changes.push({ action: 'write', path: place, ...(reason && { reason }) });
  }

  /** For a link or a regular file. */
  remove(place: string): void {
    const from = linkAt(place);
    const old = from === undefined ? fileAt(place) : null;
    this.steps.push(
      from === undefined
        ? { kind: 'file', path: place, from: old && this.keep(old), to: null }
        : { kind: 'link', path: place, from, to: null },
    );
    this.changes.push({ action: 'remove', path: place });
  }

  /** Takes effect only if the steps before it leave the folder empty. */
  removeFolder(place: string): void {
    const { mode, uid, gid } = statSync(place);
    this.steps.push({ kind: 'folder', path: place, from: { mode: mode & 0o7777, owner: { uid, gid } }, to: null });
  }

  private locateFolder(folder: string, attributes: Folder): string {
    const known = this.folders.get(folder);
    if (known) return known;
    const place = this.locate(folder, attributes);
    const leadsTo = this.links.get(place) ?? place;
    if (entryAt(leadsTo)) {
      if (!existsSync(leadsTo) || !statSync(leadsTo).isDirectory())
        throw new Refusal(`${shown(folder)} is not a folder`, 'move it away');
    } else if (!this.folders.has(place)) {
      this.steps.push({ kind: 'folder', path: place, from: null, to: attributes });
    }
    const real = realPath(leadsTo);
    this.folders.set(folder, real).set(place, real);
    return real;
  }

  private keep({ content, ...attributes }: WholeFile): FileVersion {
    const digest = digestOf(content);
    this.contents.set(digest, content);
    return { digest, ...attributes };
  }

  private freeBackupName(place: string): string {
    for (let attempt = this.steps.length + 1; ; attempt++) {
      const backup = besides(place, `backup-${this.id}.${attempt}`);
      if (!entryAt(backup)) return backup;
    }
  }
}

type WholeFile = Omit<FileVersion, 'digest'> & { content: Buffer };

function fileAt(place: string): WholeFile | null {
  const entry = entryAt(place);
  if (!entry) return null;
  if (!entry.isFile()) throw new Refusal(`${shown(place)} is not a regular file`, 'move it away');
  return { content: readFileSync(place), mode: entry.mode & 0o7777, owner: { uid: entry.uid, gid: entry.gid } };
}
