// Root among the folders of other accounts: `su` keeps the user's XDG variables, and `sudo -E` keeps HOME too.

import { readAccounts } from './accounts.ts';
import type { Environment } from './environment.ts';
import { EINVAL, failed } from './errno.ts';
import { directoryOf, resolveFrom } from './paths.ts';
import type { Bytes, FileInfo, Files, System } from './system.ts';

const USUAL_OVERFLOW_UID = 65534;
export const WRITABLE_BY_OTHERS = 0o022;
const STICKY = 0o1000;
const MOST_LINKS = 40;

/** For root, the first file or folder on the way to `path` that is another account's. */
export function anothersOnTheWay({ files, uid }: System, path: Bytes): Bytes | undefined {
  return uid === 0 ? findOnTheWay(files, path, (info) => isAnothers(files, info)) : undefined;
}

/** For root, the home of another account that `path` leads into. Software elsewhere often has its packer's uid. */
export function anothersHomeOnTheWay(system: System, path: Bytes): Bytes | undefined {
  if (!anothersOnTheWay(system, path)) return undefined;
  const { files } = system;
  const homes = readAccounts(files).flatMap(({ uid, home }) => {
    const info = files.stat(home);
    return uid !== 0 && !failed(info) && info.owner === uid ? info.id : [];
  });
  return findOnTheWay(files, path, ({ id }) => homes.includes(id));
}

/** For root, the first folder on the way to `path` in which another account could put something else in its place. */
export function openFolderOnTheWay({ files, uid }: System, path: Bytes): Bytes | undefined {
  const isOpen = (info: FileInfo): boolean =>
    info.kind === 'directory' &&
    (isAnothers(files, info) || ((info.permissions & WRITABLE_BY_OTHERS) !== 0 && !(info.permissions & STICKY)));
  return uid === 0 ? findOnTheWay(files, path, isOpen) : undefined;
}

/** Whether root has been handed the way to another account's user manager or bus. */
export function isAnothersSession(system: System, environment: Environment): boolean {
  if (system.uid !== 0) return false;
  const bus = /\bpath=([^,;]+)/.exec(environment.get('DBUS_SESSION_BUS_ADDRESS') ?? '')?.[1];
  const places = [environment.get('XDG_RUNTIME_DIR'), bus, environment.get('HOME')];
  return places.some((path) => path && anothersOnTheWay(system, path));
}

/** Whether the file's owner may be any account outside this namespace. */
export function hasUnmappedOwner(files: Files, { owner }: FileInfo): boolean {
  if (owner !== (Number(readSetting(files, '/proc/sys/kernel/overflowuid')) || USUAL_OVERFLOW_UID)) return false;
  const map = readSetting(files, '/proc/self/uid_map');
  return map !== undefined && !/^\s*0\s+0\s+4294967295\s*$/.test(map);
}

function isAnothers(files: Files, info: FileInfo): boolean {
  return info.owner !== 0 && !hasUnmappedOwner(files, info);
}

/** The way includes that to wherever a link leads. What does not exist is passed over. */
function findOnTheWay(files: Files, path: Bytes, isWanted: (info: FileInfo) => boolean): Bytes | undefined {
  const seen = new Set<Bytes>();
  const ends = [path];
  for (let followed = 0; followed < ends.length && followed <= MOST_LINKS; followed++) {
    for (let place = ends[followed] as Bytes; !seen.has(place); place = directoryOf(place)) {
      seen.add(place);
      const entry = files.stat(place, 'the link itself');
      const isLink = !failed(entry) && entry.kind === 'link';
      const info = isLink ? files.stat(place) : entry;
      if (!failed(info) && isWanted(info)) return place;
      const destination = isLink ? files.readLink(place) : EINVAL;
      if (!failed(destination)) ends.push(resolveFrom(directoryOf(place), destination));
    }
  }
  return undefined;
}

function readSetting(files: Files, path: Bytes): Bytes | undefined {
  const file = files.read(path, 4096);
  return failed(file) ? undefined : file.bytes;
}
