// Which startup files get the hook, and whether they evaluate it.

import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { discardsValue, readAtLogin } from '../../shell/effects.ts';
import { readShellFile } from '../../shell/files.ts';
import { filesReadAt, type Shell, type StartupFile, startupFiles } from '../../shell/startup-files.ts';
import { displayManager } from '../shims/desktops.ts';
import { type HookedFile, hasHookLines, holdsHook } from './hook-lines.ts';
import { openStartupFile } from './startup-file.ts';

const GREETERS_THAT_READ_PROFILE = /^(greetd|gdm)/;
const LIST_NAME = /PATH$|._DIRS$/;

/** The files that need the hook, so that a login, a terminal and `ssh HOST COMMAND` all evaluate it. */
export function filesToHook(shell: Shell, etc: string): HookedFile[] {
  return candidatesFor(shell).filter((file) => !isCoveredBySystem(file, etc));
}

/** A greeter reads ~/.profile whatever the account's shell is. */
export function greetersProfile(etc: string): HookedFile[] {
  const isGreeters = GREETERS_THAT_READ_PROFILE.test(displayManager(etc) ?? '');
  return filesToHook('sh', etc).filter(({ path }) => isGreeters || existsSync(path));
}

/** The file by which a package gives the hook to every login, if there is one. */
export function systemHook(etc: string): string | undefined {
  const path = join(etc, 'profile.d/envshim.sh');
  return isHooked(path) ? path : undefined;
}

/** Our own lines are known even in a file that cannot be parsed. */
export function isHooked(path: string): boolean {
  return holdsHook(readShellFile(path)) || hasHookLines(openStartupFile(path).text);
}

function candidatesFor(shell: Shell): HookedFile[] {
  const own = startupFiles(shell).filter(({ owner }) => owner === 'user');
  const named = (pattern: RegExp): StartupFile[] => own.filter(({ path }) => pattern.test(basename(path)));
  if (shell === 'zsh') return named(/env|profile|rc/).map(({ path }) => ({ path, reader: shell }));
  if (shell === 'fish')
    return named(/^fish_variables$/).map(({ path }) => ({
      path: join(dirname(path), 'conf.d/envshim.fish'),
      reader: shell,
    }));
  const read = own.filter(({ isPassedOver }) => !isPassedOver).toReversed();
  return read.map(({ path, when }) => ({
    path,
    reader: shell === 'bash' && basename(path) === '.profile' ? 'bash or sh' : shell,
    returnsEarly: when === 'terminal',
  }));
}

/** The system's hook stands in for a profile's, unless the login overwrites a list after it, which a later hook mends. */
function isCoveredBySystem({ path, reader, returnsEarly }: HookedFile, etc: string): boolean {
  const hook = systemHook(etc);
  if (!hook || returnsEarly || reader === 'zsh' || reader === 'fish') return false;
  const later = filesReadAt('login', 'sh', etc).filter((file) => file.owner === 'system' && file.path > hook);
  return !readAtLogin([...later.map((file) => file.path), path]).some(
    ({ assignments, problem }) =>
      problem || assignments.some((each) => LIST_NAME.test(each.name) && each.value.length > 0 && discardsValue(each)),
  );
}
