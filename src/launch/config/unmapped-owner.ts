// In a user namespace, root and every other account that is not mapped appear as one overflow user.
import { failed } from '../base/errno.ts';
import { directoryOf } from '../base/paths.ts';
import type { Bytes, FileInfo, Files, System } from '../base/system.ts';
import { followLinks } from '../program/launcher-file.ts';

const USUAL_OVERFLOW_UID = 65534;
const WRITABLE_BY_OTHERS = 0o022;
const ROOTS_FOLDERS = /^\/(etc|usr|nix\/store|gnu\/store)\//;

/** Whether the file's owner may be any account outside this namespace. */
export function hasUnmappedOwner(files: Files, { owner }: FileInfo): boolean {
  if (owner !== (Number(readSetting(files, '/proc/sys/kernel/overflowuid')) || USUAL_OVERFLOW_UID)) return false;
  const map = readSetting(files, '/proc/self/uid_map');
  return map !== undefined && !/^\s*0\s+0\s+4294967295\s*$/.test(map);
}

/** Whether only this user or root can have put the file there: it is in the user's own folder, or in the system's. */
export function isOutOfOthersReach({ files, uid }: System, path: Bytes, info: FileInfo): boolean {
  if (info.permissions & WRITABLE_BY_OTHERS) return false;
  const realPath = followLinks(files, path);
  const folder = files.stat(directoryOf(realPath));
  if (failed(folder)) return false;
  const isSystems = ROOTS_FOLDERS.test(realPath) && !realPath.includes('/../');
  // A store is open to its builders' group, but not to everyone.
  return isSystems ? !(folder.permissions & 0o002) : folder.owner === uid && !(folder.permissions & WRITABLE_BY_OTHERS);
}

function readSetting(files: Files, path: Bytes): Bytes | undefined {
  const file = files.read(path, 4096);
  return failed(file) ? undefined : file.bytes;
}
