import { basename, dirname } from 'node:path';
import { quoteIfNeeded, toBuffer } from '../../hosts/node/bytes.ts';
import { accountShell } from '../../machine/accounts.ts';
import { isDebianPackage, SYSTEM_LAUNCHER } from '../../package-files.ts';
import type { Run } from '../../plan/history.ts';
import type { Plan } from '../../plan/plan.ts';
import { familyOf, type Shell } from '../../shell/startup-files.ts';
import { realPath } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { planOwnCopy } from '../shims/launcher-copies.ts';
import type { Advice } from '../shims/login-advice.ts';
import { type HookedFile, hookLine, withHookLines } from './hook-lines.ts';
import { filesToHook, greetersProfile, isHooked, systemHook } from './hooked-files.ts';
import type { PartResult } from './part.ts';
import { openStartupFile } from './startup-file.ts';

/** Plans the hook in each startup file of the account's shell. */
export function planShell(plan: Plan, history: readonly Run[]): PartResult {
  const shell = accountShell();
  const hook = familyOf(shell);
  if (!hook) return withoutHook(basename(shell));

  // Unlike a folder of npm's, the system's path outlives any Node, and gets each upgrade.
  const launcher = isDebianPackage() ? SYSTEM_LAUNCHER : planOwnCopy(plan, history);
  if (launcher.includes('\n'))
    throw new Refusal(`${dirname(launcher)} has a line break in its name`, 'set XDG_DATA_HOME to another folder');
  const shared = systemHook('/etc');
  if (shared) plan.changes.push({ action: 'keep', path: shared, reason: 'it has the hook' });
  const files = [...filesToHook(hook, '/etc'), ...greetersProfile('/etc')].filter(isFirstOfItsNames);
  const unchangeable = files.filter((file) => !planHook(plan, file, launcher));
  if (unchangeable.length === 0) return { part: 'shell', state: 'set up', message: effect(hook, shell), advice: [] };
  const message = `${basename(shell)} needs a line that only you can add`;
  return { part: 'shell', state: 'left', message, advice: linesToAdd(unchangeable, launcher) };
}

/** False if the file needs a change that cannot be made. */
function planHook(plan: Plan, file: HookedFile, launcher: string): boolean {
  const { place, text, attributes, obstacle } = openStartupFile(file.path);
  const hooked = withHookLines(text, file, launcher);
  if (hooked === text || (obstacle && isHooked(file.path))) {
    plan.changes.push({ action: 'keep', path: file.path, reason: 'it has the hook' });
    return true;
  }
  if (obstacle) plan.changes.push({ action: 'skip', path: file.path, reason: obstacle });
  else plan.write(plan.locate(place), toBuffer(hooked), attributes, 'to evaluate the hook');
  return !obstacle;
}

/** People link one startup file to another. */
function isFirstOfItsNames({ path }: HookedFile, index: number, files: readonly HookedFile[]): boolean {
  return files.findIndex((other) => realPath(other.path) === realPath(path)) === index;
}

function linesToAdd(files: readonly HookedFile[], launcher: string): Advice[] {
  const placeIn = ({ path, returnsEarly }: HookedFile): string =>
    `${returnsEarly ? 'the start and ' : ''}the end of ${shown(path)}`;
  const lines = new Set(files.map((file) => hookLine(file, launcher)));
  return [...lines].map((line) => {
    const where = files.filter((file) => hookLine(file, launcher) === line).map(placeIn);
    return { problem: `the hook belongs at ${where.join(', and at ')}`, remedy: `add: ${line}` };
  });
}

function effect(hook: Shell, shell: string): string {
  const name = basename(shell);
  return hook === 'sh'
    ? `${name} gets the variables at each login from now on; it has no prompt hook, so an edit needs a new login`
    : `each ${name} that starts from now on gets the variables, and later edits at its next prompt`;
}

function withoutHook(name: string): PartResult {
  const advice = {
    problem: `${name} gets the variables only from a desktop or a shim`,
    remedy: `run: envshim add ${quoteIfNeeded(name)}`,
  };
  return { part: 'shell', state: 'left', message: `there is no hook for ${name}`, advice: [advice] };
}
