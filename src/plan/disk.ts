// The one view of the disk that plans read: the real one, as the steps planned so far will leave it.

import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { entryAt, linkAt } from '../user/paths.ts';
import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import type { Owner } from './operations.ts';

const MOST_LINKS = 40;

export interface Entry {
  kind: 'file' | 'folder' | 'link' | 'other';
  mode: number;
  owner?: Owner;
  device: number;
  /** Equal for two names of one file; absent for one that is only planned. */
  inode?: number;
  /** Where a link leads, as it is written. */
  destination?: string;
}

/** Nodes are read from the real disk when they are first asked for. A child of `undefined` is known to be absent. */
interface Node {
  entry: Entry;
  /** Where it is on the real disk, unless it is only planned. A move takes this along. */
  origin?: string;
  content?: () => Buffer;
  children: Map<string, Node | undefined>;
}

/** Like the kernel, every method follows links among a path's parents, and only `realPath` follows its last part. */
export class Disk {
  private readonly root: Node = { entry: { kind: 'folder', mode: 0o755, device: 0 }, origin: '/', children: new Map() };

  entryAt(path: string): Entry | undefined {
    return this.nodeAt(this.realPlace(path))?.entry;
  }

  linkAt(path: string): string | undefined {
    return this.entryAt(path)?.destination;
  }

  /** What a path leads to. Undefined if nothing, or a loop. */
  target(path: string): Entry | undefined {
    const entry = this.nodeAt(this.realPath(path))?.entry;
    return entry?.kind === 'link' ? undefined : entry;
  }

  read(path: string): Buffer {
    const place = this.realPath(path);
    const node = this.nodeAt(place);
    return node?.content?.() ?? readWhole(node?.origin ?? place);
  }

  list(folder: string): string[] {
    const node = this.nodeAt(this.realPath(folder));
    if (node?.entry.kind !== 'folder') return [];
    const names = new Set([...(node.origin ? readdirSync(node.origin) : []), ...node.children.keys()]);
    return [...names].filter((name) => childOf(node, name)).sort();
  }

  /** Resolves links as far as the path exists. */
  realPath(path: string): string {
    const ahead = path.split('/').reverse();
    const behind: { name: string; node: Node | undefined }[] = [];
    for (let links = 0, name = ahead.pop(); name !== undefined; name = ahead.pop()) {
      if (name === '..') behind.pop();
      if (name === '' || name === '.' || name === '..') continue;
      const folder = behind.length > 0 ? behind.at(-1)?.node : this.root;
      const node = folder && childOf(folder, name);
      const destination = node?.entry.destination;
      if (destination === undefined || ++links > MOST_LINKS) {
        behind.push({ name, node });
        continue;
      }
      if (destination.startsWith('/')) behind.length = 0;
      ahead.push(...destination.split('/').reverse());
    }
    return `/${behind.map(({ name }) => name).join('/')}`;
  }

  realPlace(path: string): string {
    return join(this.realPath(dirname(path)), basename(path));
  }

  /** Plans an entry at `path`, in place of whatever is there. */
  put(path: string, entry: Omit<Entry, 'device'>, content?: () => Buffer): void {
    this.attach(path, { entry: { ...entry, device: this.deviceOf(dirname(path)) }, content, children: new Map() });
  }

  remove(path: string): void {
    this.attach(path, undefined);
  }

  move(from: string, to: string): void {
    const node = this.nodeAt(this.realPlace(from));
    this.remove(from);
    this.attach(to, node);
  }

  /** The file system that a new entry in this folder would be on. */
  deviceOf(folder: string): number {
    return this.target(folder)?.device ?? this.deviceOf(dirname(folder));
  }

  private attach(path: string, node: Node | undefined): void {
    this.nodeAt(this.realPath(dirname(path)))?.children.set(basename(path), node);
  }

  /** For a path with no link among its parents. */
  private nodeAt(place: string): Node | undefined {
    let node: Node | undefined = this.root;
    for (const name of place.split('/')) if (name !== '') node = node && childOf(node, name);
    return node;
  }
}

export function isSameFile(one: Entry | undefined, other: Entry | undefined): boolean {
  return one?.inode !== undefined && one.inode === other?.inode && one.device === other.device;
}

function readWhole(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new Refusal(`${shown(path)} is too large to copy or compare`, 'the limit is 2 GiB; a link has none');
  }
}

function childOf({ entry, origin, children }: Node, name: string): Node | undefined {
  if (origin && entry.kind === 'folder' && !children.has(name)) children.set(name, readNode(join(origin, name)));
  return children.get(name);
}

function readNode(origin: string): Node | undefined {
  const stats = entryAt(origin);
  if (!stats) return undefined;
  const kind = stats.isSymbolicLink() ? 'link' : stats.isDirectory() ? 'folder' : stats.isFile() ? 'file' : 'other';
  const entry: Entry = {
    kind,
    mode: stats.mode & 0o7777,
    owner: { uid: stats.uid, gid: stats.gid },
    device: stats.dev,
    inode: stats.ino,
    destination: kind === 'link' ? linkAt(origin) : undefined,
  };
  return { entry, origin, children: new Map() };
}
