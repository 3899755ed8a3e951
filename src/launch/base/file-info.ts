import type { FileInfo } from './system.ts';

const TYPE_BITS = 0o170000;
const KINDS = new Map<number, FileInfo['kind']>([
  [0o100000, 'file'],
  [0o040000, 'directory'],
  [0o140000, 'socket'],
  [0o120000, 'link'],
]);

/** The inode number is in halves, because it can be too large for a double. */
export type Status = readonly [
  device: number,
  inodeHigh: number,
  inodeLow: number,
  mode: number,
  owner: number,
  size: number,
  modified: number,
];

/** For the hosts: the fields of `stat` as the core wants them. Most callers want only one or two. */
export class FileStatus implements FileInfo {
  private readonly status: Status;

  constructor(status: Status) {
    this.status = status;
  }

  get id(): string {
    return `${this.status[0]}-${this.status[1]}-${this.status[2]}`;
  }

  get kind(): FileInfo['kind'] {
    return KINDS.get(this.status[3] & TYPE_BITS) ?? 'other';
  }

  get permissions(): number {
    return this.status[3] & ~TYPE_BITS;
  }

  get owner(): number {
    return this.status[4];
  }

  get size(): number {
    return this.status[5];
  }

  get modified(): number {
    return this.status[6];
  }
}
