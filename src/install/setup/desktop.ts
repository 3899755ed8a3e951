import { basename, join } from 'node:path';
import { LIVE_DESKTOPS } from '../../launch/config/settings.ts';
import { isShim } from '../../machine/programs.ts';
import type { ManifestEdit } from '../../manifest/edit.ts';
import type { Manifest } from '../../manifest/manifest.ts';
import type { Run } from '../../plan/history.ts';
import { isWritable, nearestExisting } from '../../plan/permissions.ts';
import type { Plan } from '../../plan/plan.ts';
import { entryAt } from '../../user/paths.ts';
import { planAdd } from '../shims/add.ts';
import { desktopsToShim } from '../shims/desktops.ts';
import { withFallback } from '../shims/exec-lines.ts';
import { type Advice, adviseOnNewShim } from '../shims/login-advice.ts';
import { menusToOffer } from '../shims/menus.ts';
import { FOR_EVERYONE } from '../shims/place.ts';
import { findShims } from '../shims/survey.ts';
import { callerOfSudo } from './advice.ts';
import { planLive } from './live.ts';
import { leftForRoot, type PartResult } from './part.ts';

interface Request {
  manifest: Manifest;
  history: readonly Run[];
  maySudo: boolean;
  /** Those that the user has agreed to shim. */
  menus: readonly string[];
}

type Planned = PartResult & { edit?: ManifestEdit };

const part = 'desktop';

/** Plans the desktops' shims, and the ways by which an edit reaches a desktop that is running. */
export async function planDesktop(plan: Plan, request: Request): Promise<Planned> {
  const planned = await planShims(plan, request);
  const shims = findShims(request.history).map((path) => basename(path));
  const live = LIVE_DESKTOPS.filter((name) => shims.includes(name) || getsShim(plan, name));
  const obstacles = planLive(plan, live, request.history);
  const menus = menusToOffer().filter((name) => !getsShim(plan, name));
  const advice = [...planned.advice, ...obstacles, ...adviseOnMenus(menus), ...adviseCallerOfSudo(live)];
  if (obstacles.length > 0) return { ...planned, state: 'left', advice };
  if (live.length === 0) return { ...planned, advice };
  const message = `edits reach what ${live.join(' or ')} starts (live=${live.join(',')})`;
  return planned.state === 'absent'
    ? { ...planned, state: 'set up', message: `${message}, from the next login`, advice }
    : { ...planned, message: `${planned.message}; ${message}`, advice };
}

/** A shim where greeters look, for each installed desktop that the generator would not reach. */
async function planShims(plan: Plan, { manifest, history, maySudo, menus }: Request): Promise<Planned> {
  const wanted = desktopsToShim().map((name) => join(FOR_EVERYONE, name));
  if (wanted.length === 0) return { part, state: 'absent', message: 'no installed desktop needs a shim', advice: [] };

  const taken = wanted.filter((path) => entryAt(path) && !isShim(path));
  const shims = wanted.filter((path) => !taken.includes(path));
  const mayWrite = maySudo || isWritable(nearestExisting(FOR_EVERYONE));
  if (!mayWrite && !shims.every(isShim)) return leftForRoot(part, FOR_EVERYONE);

  const names = shims.map((path) => basename(path));
  const added = mayWrite
    ? await planAdd(plan, { names: [...names, ...menus], directory: FOR_EVERYONE }, manifest, history)
    : undefined;
  const advice = [...taken.map(adviseOnTaken), ...shims.flatMap(adviseOnNewShim)];
  const message =
    names.length > 0 ? `the next login to ${names.join(' or ')} gets the variables` : 'no desktop could be shimmed';
  return { part, state: advice.length > 0 ? 'left' : 'set up', message, advice, ...(added && { edit: added.edit }) };
}

function getsShim({ steps }: Plan, name: string): boolean {
  return steps.some(({ kind, path }) => kind === 'link' && basename(path) === name);
}

function adviseOnMenus(menus: readonly string[]): Advice[] {
  if (menus.length === 0) return [];
  const problem = 'under a desktop other than sway and awesome, only a menu with a shim hands on an edit';
  return [{ problem, remedy: `run: envshim add ${menus.join(' ')}` }];
}

/** The shims serve everybody, but the setting is in a home, where root writes nothing for another account. */
function adviseCallerOfSudo(live: readonly string[]): Advice[] {
  const caller = callerOfSudo();
  if (!caller || live.length === 0) return [];
  return [{ problem: `live is still off for ${caller}`, remedy: `as ${caller}, run: envshim setup desktop` }];
}

/** It is the desktop itself, built by hand, or somebody's wrapper of it. */
function adviseOnTaken(path: string): Advice {
  return {
    problem: `${path} is a program, so no shim can go there`,
    remedy: `in its session file, write: Exec=${withFallback('command -v envshim >/dev/null', ['envshim', 'run', path], [path])}`,
  };
}
