import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { quoteIfNeeded } from '../../hosts/node/bytes.ts';
import { accountShell } from '../../machine/accounts.ts';
import { isShim } from '../../machine/programs.ts';
import { hasSystemd, installedGenerator } from '../../machine/systemd.ts';
import { readShellFile } from '../../shell/files.ts';
import { familyOf } from '../../shell/startup-files.ts';
import { shown } from '../../user/places.ts';
import { installedDesktops, isStartedBySystemd } from '../shims/desktops.ts';
import type { Finding } from '../shims/survey.ts';
import { type HookedFile, launchersIn, leavesBeforeHook } from './hook-lines.ts';
import { filesToHook, isHooked, systemHook } from './hooked-files.ts';
import type { Part } from './part.ts';
import { openStartupFile } from './startup-file.ts';

/** Whether one kind of program gets the variables. */
export interface Reach {
  what: 'shell' | 'desktop' | 'services';
  /** Null if nothing gives them to it. */
  through: 'hook' | 'shim' | 'generator' | null;
  message: string;
  remedy?: string;
}

/** One entry for the shell, one for each installed desktop, and one for services if there is systemd. */
export function surveyReach(shims: readonly Finding[], etc: string): Reach[] {
  return [
    shellReach(etc),
    ...installedDesktops().map((name) => desktopReach(name, shims)),
    ...(hasSystemd() ? [generatorReach('services', 'services are')] : []),
  ];
}

/** Plain sh has no way to run code before a prompt. */
export function whenShellsLoad(): 'prompt' | 'login' | null {
  const hook = familyOf(accountShell());
  if (!hook) return null;
  if (filesToHook(hook, '/etc').some(hasLiveHook)) return hook === 'sh' ? 'login' : 'prompt';
  return systemHook('/etc') ? 'login' : null;
}

function shellReach(etc: string): Reach {
  const what = 'shell';
  const shell = accountShell();
  const name = basename(shell);
  const hook = familyOf(shell);
  const lacking = hook ? filesToHook(hook, etc).filter((file) => !runsHook(file)) : [];
  if (hook && lacking.length === 0) return { what, through: 'hook', message: `${name} is reached through the hook` };
  if (isShim(shell)) return { what, through: 'shim', message: `${name} is reached through ${shown(shell)}` };
  if (!hook) {
    const remedy = `run: envshim add ${quoteIfNeeded(name)}`;
    return { what, through: null, message: `${name} is not reached, and there is no hook for it`, remedy };
  }
  const files = lacking.map(({ path }) => shown(path)).join(' and ');
  const but = systemHook(etc) ? ", but only by the system's hook, early in a login" : '';
  return unreached(what, `${name} is not reached by way of ${files}${but}`, 'shell');
}

/** Whether the file has a hook whose launcher is still there. */
function hasLiveHook({ path }: HookedFile): boolean {
  return isHooked(path) && launchersIn(openStartupFile(path).text).every(existsSync);
}

function runsHook(file: HookedFile): boolean {
  return hasLiveHook(file) && !leavesBeforeHook(file, readShellFile(file.path));
}

function desktopReach(name: string, shims: readonly Finding[]): Reach {
  const what = 'desktop';
  if (isStartedBySystemd(name)) return generatorReach(what, `${name} is`);
  const shim = shims.find(({ path, state }) => basename(path) === name && state === 'ok');
  if (shim) return { what, through: 'shim', message: `${name} is reached through ${shown(shim.path)}` };
  return unreached(what, `${name} has no working shim`, 'desktop');
}

function generatorReach(what: Reach['what'], subject: string): Reach {
  const found = installedGenerator();
  if (found?.state === 'ok') return { what, through: 'generator', message: `${subject} reached through ${found.path}` };
  const cause = found ? `${found.path} is ${found.state}` : 'systemd lacks the generator';
  return unreached(what, `${subject} not reached: ${cause}`, 'systemd');
}

function unreached(what: Reach['what'], message: string, part: Part): Reach {
  return { what, through: null, message, remedy: `run: envshim setup ${part}` };
}
