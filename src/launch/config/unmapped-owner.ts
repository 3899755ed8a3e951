// In a user namespace, root and every other account that is not mapped appear as one overflow user.
import { failed } from '../base/errno.ts';
import { WRITABLE_BY_OTHERS } from '../base/other-accounts.ts';
import { directoryOf } from '../base/paths.ts';
import type { Bytes, FileInfo, System } from '../base/system.ts';
import { followLinks } from '../program/launcher-file.ts';

const ROOTS_FOLDERS = /^\/(etc|usr|nix\/store|gnu\/store)\//;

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
