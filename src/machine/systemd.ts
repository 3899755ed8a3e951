import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { toText } from '../hosts/node/bytes.ts';
import { ownEnvironment, system } from '../hosts/node/system.ts';
import { findDirectories } from '../launch/base/directories.ts';
import { GENERATOR_FOLDERS, GENERATOR_NAME } from '../launch/session/generator-link.ts';
import { entryAt, textAt } from '../user/paths.ts';

export const PATH_UNIT = 'envshim-publish.path';
/** It starts and stops with the other path unit. */
export const FOLDERS_UNIT = 'envshim-publish-folders.path';
export const PUBLISH_SERVICE = 'envshim-publish.service';
export const OWN_UNITS = [PUBLISH_SERVICE, FOLDERS_UNIT, PATH_UNIT] as const;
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
  const { units, link } = unitPlaces();
  if (units.some(isForeignUnit)) return 'foreign';
  if (!units.every(entryAt)) return 'absent';
  return existsSync(link) ? 'installed' : 'disabled';
}

/** The path unit, all the units, and the link that enables them. */
export function unitPlaces(): { path: string; units: string[]; link: string } {
  // The manager looks where XDG_CONFIG_HOME pointed at login, as envshim does for its own folder.
  const { config } = findDirectories(system, ownEnvironment().with(new Map([['ENVSHIM_CONFIG', null]])));
  const folder = join(toText(config ?? ''), '../systemd/user');
  return {
    path: join(folder, PATH_UNIT),
    units: OWN_UNITS.map((name) => join(folder, name)),
    link: join(folder, 'default.target.wants', PATH_UNIT),
  };
}

export function isForeignUnit(path: string): boolean {
  const entry = entryAt(path);
  return entry !== undefined && !(entry.isFile() && textAt(path).startsWith(UNIT_MARK));
}
