import type { FileInfo } from './system.ts';

const TYPE_BITS = 0o170000;
const KINDS = new Map<number, FileInfo['kind']>([
  [0o100000, 'file'],
  [0o040000, 'directory'],
  [0o140000, 'socket'],
]);

/** For the hosts: the fields of `stat` as the core wants them. */
export function fileInfo(id: string, mode: number, owner: number, size: number, modified: number): FileInfo {
  const kind = KINDS.get(mode & TYPE_BITS) ?? 'other';
  return { id, kind, owner, permissions: mode & ~TYPE_BITS, size, modified };
}
