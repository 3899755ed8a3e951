import type { FileInfo } from './system.ts';

const TYPE_BITS = 0o170000;
const REGULAR = 0o100000;
const DIRECTORY = 0o040000;

/** For the hosts: the fields of `stat` as the core wants them. */
export function fileInfo(id: string, mode: number, owner: number, size: number, modified: number): FileInfo {
  const type = mode & TYPE_BITS;
  const kind = type === REGULAR ? 'file' : type === DIRECTORY ? 'directory' : 'other';
  return { id, kind, owner, permissions: mode & ~TYPE_BITS, size, modified };
}
