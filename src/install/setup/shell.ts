import { basename, dirname } from 'node:path';
import { toBuffer } from '../../hosts/node/bytes.ts';
import { accountShell } from '../../machine/accounts.ts';
import { isShim } from '../../machine/programs.ts';
import { isDebianPackage, SYSTEM_LAUNCHER } from '../../package-files.ts';
import type { Run } from '../../plan/history.ts';
import type { Plan } from '../../plan/plan.ts';
import { familyOf, type Shell } from '../../shell/startup-files.ts';
import { shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { planOwnCopy } from '../shims/launcher-copies.ts';
import type { Advice } from '../shims/login-advice.ts';
import { findShims } from '../shims/survey.ts';
import {
  type HookedFile,
  hasBothLines,
  hasHookLines,
  hookLine,
  type LineKind,
  withoutHookLines,
} from './hook-lines.ts';
import { filesToSetUp, formerFiles, systemHook } from './hooked-files.ts';
import { withHookLines } from './line-places.ts';
import type { PartResult } from './part.ts';
import { remedyWithoutHook } from './reach.ts';
import { shellsInUse } from './shells-in-use.ts';
import { openPlannedFile } from './startup-file.ts';

/** Plans the opening and the closing line in each startup file of the shells in use, as the plan has them so far. */
export function planShell(plan: Plan, history: readonly Run[]): PartResult {
  const inUse = shellsInUse();
  const shells = inUse.filter(familyOf);
  const hooks = shells.flatMap((shell) => familyOf(shell) ?? []);
  const names = (shells.length > 0 ? shells : inUse).map((shell) => basename(shell)).join(' or ');
  if (hooks.length === 0) return withoutHook(names, history);

  // Unlike a folder of npm's, the system's path outlives any Node, and gets each upgrade.
  const launcher = isDebianPackage() ? SYSTEM_LAUNCHER : planOwnCopy(plan, history);
  if (launcher.includes('\n'))
    throw new Refusal(`${dirname(launcher)} has a line break in its name`, 'set XDG_DATA_HOME to another folder');
  const shared = systemHook('/etc');
  if (shared) plan.changes.push({ action: 'keep', path: shared, reason: 'it has the hook' });
  for (const path of hooks.flatMap(formerFiles)) planRetirement(plan, path);
  const unchangeable = filesToSetUp(hooks, '/etc').filter((file) => !planHook(plan, file, launcher));
  if (unchangeable.length === 0) return { part: 'shell', state: 'set up', message: effect(hooks, names), advice: [] };
  const message = `${names} needs a line that only you can add`;
  return { part: 'shell', state: 'left', message, advice: linesToAdd(unchangeable, launcher) };
}

/** False if the file needs a change that cannot be made. */
function planHook(plan: Plan, file: HookedFile, launcher: string): boolean {
  const { place, text, attributes, obstacle } = openPlannedFile(plan, file.path);
  const hooked = withHookLines(text, file, launcher);
  if (hooked === text || (obstacle && hasBothLines(text))) {
    plan.changes.push({ action: 'keep', path: file.path, reason: 'it has the hook' });
    return true;
  }
  if (obstacle) plan.changes.push({ action: 'skip', path: file.path, reason: obstacle });
  else plan.write(plan.locate(place), toBuffer(hooked), attributes, 'to load your variables');
  return !obstacle || file.gets === 'neither';
}

function planRetirement(plan: Plan, path: string): void {
  const { place, text, attributes, obstacle } = openPlannedFile(plan, path);
  if (obstacle || !hasHookLines(text)) return;
  const rest = withoutHookLines(text);
  if (rest === '' && !plan.disk.linkAt(path)) plan.remove(place);
  else plan.write(place, toBuffer(rest), attributes, 'without the earlier hook');
}

function linesToAdd(files: readonly HookedFile[], launcher: string): Advice[] {
  const advise = (kind: LineKind, end: string, lacking: readonly HookedFile[]): Advice[] =>
    [...new Set(lacking.map((file) => hookLine(kind, file, launcher)))].map((line) => {
      const where = lacking.filter((file) => hookLine(kind, file, launcher) === line).map(({ path }) => shown(path));
      return { problem: `the ${kind} belongs at the ${end} of ${where.join(' and ')}`, remedy: `add: ${line}` };
    });
  const closed = files.filter(({ gets }) => !gets);
  return [...advise('opening line', 'start', files), ...advise('closing line', 'end', closed)];
}

function effect(hooks: readonly Shell[], name: string): string {
  return hooks.every((hook) => hook === 'sh')
    ? `${name} gets the variables at each login from now on, so an edit needs a new login`
    : `each new ${name} gets the variables, and later edits at its next prompt`;
}

function withoutHook(name: string, history: readonly Run[]): PartResult {
  const advice = {
    problem: `${name} gets the variables only from a desktop or a shim`,
    remedy: remedyWithoutHook(name, findShims(history)),
  };
  return {
    part: 'shell',
    state: 'left',
    message: `there is no hook for ${name}`,
    advice: isShim(accountShell()) ? [] : [advice],
  };
}
