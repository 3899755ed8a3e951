// Which startup files get the hook, and whether they evaluate it.

import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { SYSTEM_LAUNCHER } from '../../package-files.ts';
import { discardsValue, readAtLogin } from '../../shell/effects.ts';
import { readShellFile, withSourced } from '../../shell/files.ts';
import { holdsHook } from '../../shell/hook-calls.ts';
import { filesReadAt, type Shell, startupFiles } from '../../shell/startup-files.ts';
import { isWithin, realPath } from '../../user/paths.ts';
import { places } from '../../user/places.ts';
import { displayManager } from '../shims/desktops.ts';
import { type HookedFile, hasHookLines, servesBashAndSh } from './hook-lines.ts';
import { startersIn } from './line-places.ts';
import { openStartupFile } from './startup-file.ts';

const GREETERS_THAT_READ_PROFILE = /^(greetd|gdm)/;
/** fish reads this folder in order, and `+` comes before the `-` and `_` of other numbered files. */
const FIRST_FISH_FILE = 'conf.d/00+envshim.fish';
const LIST_NAME = /PATH$|._DIRS$/;

/** The files that need the hook, so that a login, a terminal and `ssh HOST COMMAND` all evaluate it. */
export function filesToHook(shell: Shell, etc: string): HookedFile[] {
  return candidatesFor(shell).filter((file) => !isCoveredBySystem(file, etc));
}

/** Every file that setup writes to, once however it is linked. */
export function filesToSetUp(shells: readonly Shell[], etc: string): HookedFile[] {
  const hooked = [...shells.flatMap((shell) => filesToHook(shell, etc)), ...greetersProfile(etc)];
  const byPlace = new Map<string, HookedFile>();
  for (const file of [...hooked, ...shells.flatMap((shell) => filesThatStartPrograms(shell, hooked))]) {
    const first = byPlace.get(realPath(file.path)) ?? file;
    const readers = [first.reader, file.reader];
    const isShared = !file.gets && first.reader !== file.reader;
    const shared = readers.includes('zsh') || readers.includes('any') ? 'any' : 'bash or sh';
    byPlace.set(realPath(file.path), isShared ? { ...first, reader: shared } : first);
  }
  return [...byPlace.values()];
}

/** Where 0.4 had its line for fish, in the midst of the user's files. */
export function formerFiles(shell: Shell): string[] {
  return shell === 'fish' ? fishFolders().map((folder) => join(folder, 'conf.d/envshim.fish')) : [];
}

/** A greeter reads ~/.profile whatever the account's shell is. Lines that serve bash too go on doing so. */
function greetersProfile(etc: string): HookedFile[] {
  const isGreeters = GREETERS_THAT_READ_PROFILE.test(displayManager(etc) ?? '');
  return filesToHook('sh', etc)
    .filter(({ path }) => isGreeters || existsSync(path))
    .map((file) => (servesBashAndSh(openStartupFile(file.path).text) ? { ...file, reader: 'bash or sh' } : file));
}

/** The file by which a package gives the hook to every login, if there is one. */
export function systemHook(etc: string): string | undefined {
  const path = join(etc, 'profile.d/envshim.sh');
  // `apt remove` leaves the package's file behind.
  const isLeftOver = openStartupFile(path).text.includes(`-x ${SYSTEM_LAUNCHER} `) && !existsSync(SYSTEM_LAUNCHER);
  return isHooked(path) && !isLeftOver ? path : undefined;
}

/** Our own lines are known even in a file that cannot be parsed. */
export function isHooked(path: string): boolean {
  return holdsHook(readShellFile(path)) || hasHookLines(openStartupFile(path).text);
}

function candidatesFor(shell: Shell): HookedFile[] {
  const own = startupFiles(shell).filter(({ owner }) => owner === 'user');
  if (shell === 'zsh')
    return own
      .filter(({ path }) => !path.endsWith('login') || existsSync(path))
      .map(({ path }) => ({ path, reader: shell }));
  if (shell === 'fish')
    return fishFolders().flatMap((folder): HookedFile[] => [
      { path: join(folder, FIRST_FISH_FILE), reader: shell, gets: 'opening line' },
      { path: join(folder, 'config.fish'), reader: shell },
    ]);
  const read = own.filter(({ isPassedOver }) => !isPassedOver).toReversed();
  return read.map(({ path, when }) => ({
    path,
    reader: shell === 'bash' && basename(path) === '.profile' ? 'bash or sh' : shell,
    returnsEarly: when === 'terminal',
  }));
}

function fishFolders(): string[] {
  return startupFiles('fish').flatMap(({ path }) => (basename(path) === 'fish_variables' ? dirname(path) : []));
}

/** Among those in the home that the shell reads on its way, such as fish's conf.d. */
function filesThatStartPrograms(shell: Shell, hooked: readonly HookedFile[]): HookedFile[] {
  const own = startupFiles(shell).filter(({ owner, isPassedOver }) => owner === 'user' && !isPassedOver);
  return withSourced([...own, ...hooked].map(({ path }) => path))
    .filter((file) => isWithin(places().home, file.path) && file.commands.some(startersIn(file)))
    .map(({ path, syntax }) => ({ path, reader: syntax, gets: 'neither' }));
}

/** The system's hook serves an account without a profile, unless a later file of the system's overwrites a list. */
function isCoveredBySystem({ path, reader, returnsEarly }: HookedFile, etc: string): boolean {
  const hook = systemHook(etc);
  if (!hook || existsSync(path) || returnsEarly || reader === 'zsh' || reader === 'fish') return false;
  const later = filesReadAt('login', 'sh', etc).filter((file) => file.owner === 'system' && file.path > hook);
  return !readAtLogin(later.map((file) => file.path)).some(
    ({ assignments, problem }) =>
      problem || assignments.some((each) => LIST_NAME.test(each.name) && each.value.length > 0 && discardsValue(each)),
  );
}
