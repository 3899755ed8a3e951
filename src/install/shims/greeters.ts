// How a graphical login would miss the shim of its desktop.

import { basename, dirname } from 'node:path';
import { quoteIfNeeded } from '../../hosts/node/bytes.ts';
import { STANDARD_DIRECTORIES } from '../../launch/program/search.ts';
import { accountShell } from '../../machine/accounts.ts';
import { foldersAdded } from '../../shell/effects.ts';
import { readShellFile } from '../../shell/files.ts';
import { holdsHook } from '../../shell/hook-calls.ts';
import { familyOf, filesReadAt, startupFiles } from '../../shell/startup-files.ts';
import { realPlace } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { type DesktopSession, isDesktopProgram } from './desktops.ts';
import { withFallback, wordsOf } from './exec-lines.ts';
import { FOR_EVERYONE } from './place.ts';

export interface Miss {
  problem: string;
  remedy: string;
}

export function bypassingSessions(shim: string, sessions: readonly DesktopSession[]): Miss[] {
  const bypassing = sessions.filter(
    ({ program }) =>
      program.startsWith('/') && basename(program) === basename(shim) && realPlace(program) !== realPlace(shim),
  );
  return bypassing.map(({ file, command, program }) => ({
    problem: `${file} starts ${program} by its full path, past the shim`,
    remedy: `change its line to: Exec=${withShim(command, program, shim)}`,
  }));
}

export function missedByGreeter(
  shim: string,
  sessions: readonly DesktopSession[],
  manager: string | undefined,
  etc = '/etc',
): Miss[] {
  const name = basename(shim);
  if (!isDesktopProgram(name, sessions) || STANDARD_DIRECTORIES.includes(dirname(shim))) return [];
  const own = sessions.filter(({ program }) => basename(program) === name);
  // A full path is not searched for.
  const searching = own.filter(({ program }) => !program.startsWith('/'));
  const kinds = own.length > 0 ? searching.map(({ file }) => basename(dirname(file)) === 'wayland-sessions') : [true];
  if (kinds.every((isWayland) => searches(manager ?? 'gdm', isWayland, dirname(shim), etc))) return [];
  return [
    {
      problem: `${manager ?? 'a greeter such as GDM'} does not search ${shown(dirname(shim))} for ${name}`,
      remedy: `run: envshim add ${quoteIfNeeded(name)} --dir ${FOR_EVERYONE}`,
    },
  ];
}

/** A greeter that reads the hook has the variables already, and one that we do not know gets the benefit of the doubt. */
function searches(manager: string, isWayland: boolean, folder: string, etc: string): boolean {
  const profiles = readByGreeter(manager, isWayland, etc);
  return (
    !profiles || foldersAdded(profiles, 'PATH').has(folder) || profiles.some((path) => holdsHook(readShellFile(path)))
  );
}

/** The files that a display manager reads before it looks for a desktop. Undefined for one that we do not know. */
function readByGreeter(manager: string, isWayland: boolean, etc: string): string[] | undefined {
  const login = (shell: string): string[] => filesReadAt('login', familyOf(shell) ?? 'sh', etc).map(({ path }) => path);
  const session = (...names: string[]): string[] =>
    startupFiles('session', etc).flatMap(({ path }) => (names.includes(basename(path)) ? path : []));
  const forX = isWayland ? [] : session('.xprofile', '.xsessionrc');
  if (manager.startsWith('gdm')) return isWayland ? [] : [...login('sh'), ...forX];
  if (manager.startsWith('lightdm')) return session('.xsessionrc');
  if (manager.startsWith('greetd')) return login('sh');
  if (!/^(sddm|ly)\b/.test(manager)) return undefined;
  const system = filesReadAt('login', 'sh', etc).flatMap(({ path, owner }) => (owner === 'system' ? path : []));
  return [...system, ...login(accountShell()), ...forX];
}

/** Neither form fails once the shim is gone: a greeter searches the standard folders, and otherwise the line looks first. */
function withShim(command: string, program: string, shim: string): string {
  const name = basename(shim);
  const [shims = -1, programs = -1] = [shim, program].map((path) => STANDARD_DIRECTORIES.indexOf(dirname(path)));
  if (shims >= 0 && programs > shims) return command.replace(program, () => name);
  const words = wordsOf(command);
  // Inside the quotes of `sh -c`, the path is one word of shell code.
  const shimmed = words.map((word) => (word === program ? shim : word.replace(program, () => quoteIfNeeded(shim))));
  return withFallback(`test -x ${quoteIfNeeded(shim)}`, shimmed, words);
}
