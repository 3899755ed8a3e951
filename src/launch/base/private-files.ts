import type { Directories } from './directories.ts';
import { describeErrno, EEXIST, failed, isAbsence } from './errno.ts';
import { anothersOnTheWay } from './other-accounts.ts';
import { directoryOf, join } from './paths.ts';
import type { Bytes, FileInfo, System } from './system.ts';

const WRITABLE_BY_ANYONE = 0o002;
const WRITABLE_BY_GROUP = 0o020;

/** Whose files they are. */
export interface FileOwner {
  system: System;
  directories: Directories;
}

/** Why a file's content must not steer this user's programs, if there is a reason. */
export function distrust(system: System, info: FileInfo): { cause: string; remedy: string } | undefined {
  if (isForeign(system, info)) {
    return {
      cause: `belongs to another account (uid ${info.owner})`,
      remedy: "only your own and root's files are used",
    };
  }
  if (info.permissions & WRITABLE_BY_ANYONE)
    return { cause: 'anyone may write to it', remedy: 'mend that with "chmod o-w"' };
  if (system.uid === 0 && info.permissions & WRITABLE_BY_GROUP)
    return { cause: 'its group may write to it, and this is root', remedy: 'mend that with "chmod g-w"' };
  return undefined;
}

/** Creates a directory for the log or the cache. Returns why that was not done, if it was not. */
export function prepareDirectory({ system, directories: { home } }: FileOwner, directory: Bytes): string | undefined {
  // Under `sudo -E`, HOME is somebody else's, and files of root's there would break their next launch.
  const homeInfo = home && directory.startsWith(join(home, '')) ? system.files.stat(home) : undefined;
  if (homeInfo !== undefined && failed(homeInfo)) return describeErrno(homeInfo);
  if (homeInfo && isForeign(system, homeInfo)) return "the home is another account's";
  return anothersOnTheWay(system, directory)
    ? "the directory is another account's"
    : createWithParents(system, directory);
}

/** Replaces a file in one step. Returns why that was not done, if it was not. */
export function writePrivately(owner: FileOwner, path: Bytes, text: Bytes): string | undefined {
  const obstacle = prepareDirectory(owner, directoryOf(path));
  if (obstacle) return obstacle;
  const { files, pid } = owner.system;
  const draft = `${path}.${pid}.${Date.now()}`;
  const errno = files.write(draft, text, 'create') ?? files.rename(draft, path);
  if (errno === undefined) return undefined;
  files.remove(draft);
  return describeErrno(errno);
}

function isForeign(system: System, { owner }: FileInfo): boolean {
  return owner !== system.uid && owner !== 0;
}

function createWithParents(system: System, directory: Bytes): string | undefined {
  const info = system.files.stat(directory);
  if (!failed(info)) return isForeign(system, info) ? "the directory is another account's" : undefined;
  const parent = directoryOf(directory);
  if (!isAbsence(info) || parent === directory) return describeErrno(info);
  const obstacle = createWithParents(system, parent);
  if (obstacle) return obstacle;
  const errno = system.files.makeDirectory(directory);
  return errno === undefined || errno === EEXIST ? undefined : describeErrno(errno);
}
