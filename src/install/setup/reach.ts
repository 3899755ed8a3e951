import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { quoteIfNeeded } from '../../hosts/node/bytes.ts';
import { accountShell } from '../../machine/accounts.ts';
import { isShim } from '../../machine/programs.ts';
import { installedGenerator, isSystemdRunning } from '../../machine/systemd.ts';
import { familyOf, type Shell } from '../../shell/startup-files.ts';
import { shown } from '../../user/places.ts';
import { installedDesktops, isStartedBySystemd } from '../shims/desktops.ts';
import type { Finding } from '../shims/survey.ts';
import { type HookedFile, hasBothLines, launchersIn } from './hook-lines.ts';
import { filesToHook, filesToSetUp, formerFiles, isHooked, systemHook } from './hooked-files.ts';
import { withHookLines } from './line-places.ts';
import type { Part } from './part.ts';
import { shellsInUse } from './shells-in-use.ts';
import { openStartupFile } from './startup-file.ts';

/** Whether one kind of program gets the variables. */
export interface Reach {
  what: 'shell' | 'desktop' | 'services';
  /** Null if nothing gives them to it. */
  through: 'hook' | 'shim' | 'generator' | null;
  message: string;
  remedy?: string;
}

/** One entry for each shell in use, one for each installed desktop, and one for services if systemd runs. */
export function surveyReach(shims: readonly Finding[], etc: string): Reach[] {
  return [
    ...shellsInUse().map((shell) => shellReach(shell, shims, etc)),
    ...installedDesktops().map((name) => desktopReach(name, shims)),
    ...(isSystemdRunning() ? [generatorReach('services', 'services are')] : []),
  ];
}

/** Plain sh has no way to run code before a prompt. */
export function whenShellsLoad(): 'prompt' | 'login' | null {
  const hook = familyOf(accountShell());
  if (!hook) return null;
  if ([...filesToHook(hook, '/etc').map(({ path }) => path), ...formerFiles(hook)].some(hasLiveHook))
    return hook === 'sh' ? 'login' : 'prompt';
  return systemHook('/etc') ? 'login' : null;
}

/** A login starts the shell by its full path, and so misses a shim on PATH. */
export function remedyWithoutHook(name: string, shims: readonly string[]): string {
  const shim = shims.find((path) => basename(path) === name && isShim(path));
  return shim
    ? `a login misses ${shown(shim)}; follow "As your login shell" in the manual's page other-shells.md`
    : `run: envshim add ${quoteIfNeeded(name)}`;
}

function shellReach(shell: string, shims: readonly Finding[], etc: string): Reach {
  const what = 'shell';
  const name = basename(shell);
  const hook = familyOf(shell);
  const lacking = hook ? filesWithoutHook(hook, etc) : [];
  if (hook && lacking.length === 0) return hookReach(name, filesToSetUp([hook], etc).filter(isOutdated));
  if (isShim(shell)) return { what, through: 'shim', message: `${name} is reached through ${shown(shell)}` };
  if (!hook) {
    const remedy = remedyWithoutHook(
      name,
      shims.map(({ path }) => path),
    );
    return { what, through: null, message: `${name} is not reached, and there is no hook for it`, remedy };
  }
  const files = lacking.map(({ path }) => shown(path)).join(' and ');
  const but = systemHook(etc) ? ", only the system's, early in a login" : '';
  return unreached(what, `${name} is not reached: there is no hook in ${files}${but}`, 'shell');
}

function hookReach(name: string, outdated: readonly HookedFile[]): Reach {
  const reach: Reach = { what: 'shell', through: 'hook', message: `${name} is reached through the hook` };
  if (outdated.length === 0) return reach;
  const files = outdated.map(({ path }) => shown(path)).join(' and ');
  const message = `${reach.message}, but its lines in ${files} are due for an upgrade or a new place, so a startup file can overwrite your variables`;
  return { ...reach, message, remedy: 'run: envshim setup shell' };
}

/** fish reads all its files each time, so a hook in any of them will do. */
function filesWithoutHook(shell: Shell, etc: string): HookedFile[] {
  const files = filesToHook(shell, etc);
  const lacking = files.filter(({ path }) => !hasLiveHook(path) && basename(path) !== '.zlogin');
  return shell === 'fish' && (lacking.length < files.length || formerFiles(shell).some(hasLiveHook)) ? [] : lacking;
}

/** Whether the file has a hook whose launcher is still there. */
function hasLiveHook(path: string): boolean {
  return isHooked(path) && launchersIn(openStartupFile(path).text).every(existsSync);
}

/** Whether setup would add or move a line. */
function isOutdated(file: HookedFile): boolean {
  const { text, obstacle } = openStartupFile(file.path);
  if (obstacle) return !file.gets && !hasBothLines(text);
  return withHookLines(text, file, launchersIn(text)[0] ?? '') !== text;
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
