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

/** A path with no link among its parents, and what is there. */
interface Found {
  path: string;
  node: Node | undefined;
}

/** Like the kernel, every method follows links among a path's parents, and only `realPath` follows its last part. */
export class Disk {
  private readonly root: Node = { entry: { kind: 'folder', mode: 0o755, device: 0 }, origin: '/', children: new Map() };
  /** A plan asks about each path, and each of its parents, many times. These hold until it plans a change. */
  private readonly places = new Map<string, Found>();
  private readonly targets = new Map<string, Found>();

  entryAt(path: string): Entry | undefined {
    return this.placeOf(path).node?.entry;
  }

  linkAt(path: string): string | undefined {
    return this.entryAt(path)?.destination;
  }

  /** What a path leads to. Undefined if nothing, or a loop. */
  target(path: string): Entry | undefined {
    const entry = this.targetOf(path).node?.entry;
    return entry?.kind === 'link' ? undefined : entry;
  }

  read(path: string): Buffer {
    const { path: place, node } = this.targetOf(path);
    return node?.content?.() ?? readWhole(node?.origin ?? place);
  }

  list(folder: string): string[] {
    const { node } = this.targetOf(folder);
    if (node?.entry.kind !== 'folder') return [];
    const names = new Set([...(node.origin ? readdirSync(node.origin) : []), ...node.children.keys()]);
    return [...names].filter((name) => childOf(node, name)).sort();
  }

  /** Resolves links as far as the path exists. */
  realPath(path: string): string {
    return this.targetOf(path).path;
  }

  realPlace(path: string): string {
    return this.placeOf(path).path;
  }

  /** Plans an entry at `path`, in place of whatever is there. */
  put(path: string, entry: Omit<Entry, 'device'>, content?: () => Buffer): void {
    this.attach(path, { entry: { ...entry, device: this.deviceOf(dirname(path)) }, content, children: new Map() });
  }

  remove(path: string): void {
    this.attach(path, undefined);
  }

  move(from: string, to: string): void {
    const { node } = this.placeOf(from);
    this.remove(from);
    this.attach(to, node);
  }

  /** The file system that a new entry in this folder would be on. */
  deviceOf(folder: string): number {
    return this.target(folder)?.device ?? this.deviceOf(dirname(folder));
  }

  private attach(path: string, node: Node | undefined): void {
    this.targetOf(dirname(path)).node?.children.set(basename(path), node);
    this.places.clear();
    this.targets.clear();
  }

  private placeOf(path: string): Found {
    const known = this.places.get(path);
    if (known) return known;
    const [folder, name] = [this.targetOf(dirname(path)), basename(path)];
    const place = isName(name) ? below(folder.path, name) : join(folder.path, name);
    const found = { path: place, node: isName(name) ? folder.node && childOf(folder.node, name) : this.nodeAt(place) };
    this.places.set(path, found);
    return found;
  }

  private targetOf(path: string): Found {
    const known = this.targets.get(path);
    if (known) return known;
    const place = isName(basename(path)) ? this.placeOf(path) : undefined;
    const found = place && place.node?.entry.kind !== 'link' ? place : this.follow(path);
    this.targets.set(path, found);
    return found;
  }

  private follow(path: string): Found {
    const ahead = path.split('/').reverse();
    const behind: { name: string; node: Node | undefined }[] = [];
    for (let links = 0, name = ahead.pop(); name !== undefined; name = ahead.pop()) {
      if (name === '..') behind.pop();
      if (!isName(name)) continue;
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
    const real = `/${behind.map(({ name }) => name).join('/')}`;
    return { path: real, node: behind.length > 0 ? behind.at(-1)?.node : this.root };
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

function isName(part: string): boolean {
  return part !== '' && part !== '.' && part !== '..';
}

/** As `join`, for a folder that is normalised already. */
function below(folder: string, name: string): string {
  return folder === '/' ? `/${name}` : `${folder}/${name}`;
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
  if (origin && entry.kind === 'folder' && !children.has(name)) children.set(name, readNode(below(origin, name)));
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
