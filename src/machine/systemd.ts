import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { baseDirectory } from '../launch/base/directories.ts';
import { GENERATOR_FOLDERS, GENERATOR_NAME } from '../launch/session/generator-link.ts';
import { entryAt, textAt } from '../user/paths.ts';
import { places } from '../user/places.ts';

export const PATH_UNIT = 'envshim-publish.path';
export const PUBLISH_SERVICE = 'envshim-publish.service';
/** The start of each unit that setup writes. The format's version follows. */
export const UNIT_MARK = '# Written by envshim setup, format ';

/** Saves are followed only if `installed`. A `foreign` file of that name is not envshim's. */
export type PathUnitState = 'absent' | 'installed' | 'disabled' | 'foreign';

export interface Generator {
  path: string;
  /** An empty file, or a link to /dev/null, is how an administrator turns a generator off. */
  state: 'ok' | 'masked' | 'broken';
}

export function hasSystemd(): boolean {
  return ['/usr/lib/systemd/systemd', '/lib/systemd/systemd'].some((path) => existsSync(path));
}

/** The test of sd_booted(3). In a container, or under another init, systemd may be installed and no more. */
export function isSystemdRunning(): boolean {
  return existsSync('/run/systemd/system');
}

/** envshim's generator, whoever put it there. The first folder that has one wins, as in systemd. */
export function installedGenerator(): Generator | undefined {
  const path = GENERATOR_FOLDERS.map((folder) => join(folder, GENERATOR_NAME)).find(entryAt);
  if (!path) return undefined;
  if (!existsSync(path)) return { path, state: 'broken' };
  return { path, state: statSync(path).size === 0 ? 'masked' : 'ok' };
}

/** Whether a user manager publishes the files when they are saved. It goes by the unit files, and asks no manager. */
export function pathUnitState(): PathUnitState {
  const { path, service, link } = unitPlaces();
  if ([path, service].some(isForeignUnit)) return 'foreign';
  if (!entryAt(path) || !entryAt(service)) return 'absent';
  return existsSync(link) ? 'installed' : 'disabled';
}

/** The path unit, its service, and the link that enables it. */
export function unitPlaces(): { path: string; service: string; link: string } {
  const folder = join(baseDirectory(process.env.XDG_CONFIG_HOME, places().home, '.config') ?? '', 'systemd/user');
  return {
    path: join(folder, PATH_UNIT),
    service: join(folder, PUBLISH_SERVICE),
    link: join(folder, 'default.target.wants', PATH_UNIT),
  };
}

export function isForeignUnit(path: string): boolean {
  const entry = entryAt(path);
  return entry !== undefined && !(entry.isFile() && textAt(path).startsWith(UNIT_MARK));
}
