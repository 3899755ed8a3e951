import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { GENERATOR_FOLDERS, GENERATOR_NAME } from '../launch/session/generator-link.ts';
import { entryAt } from '../user/paths.ts';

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
