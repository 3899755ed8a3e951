// Passes a saved change on to what is running, and says how far it got.

import { type ServiceUpdate, updateServices } from '../env-file/services.ts';
import { whenShellsLoad } from '../install/setup/reach.ts';
import { findShims } from '../install/shims/survey.ts';
import { LOADED } from '../launch/base/own-variables.ts';
import { shellNamed } from '../launch/script/shells/families.ts';
import { accountShell } from '../machine/accounts.ts';
import { installedGenerator } from '../machine/systemd.ts';
import { type Run, readHistory } from '../plan/history.ts';
import { hookOf } from '../shell/startup-files.ts';
import { complain, row, say } from './output.ts';

/** The ways by which the change arrives. */
export interface ChangeReach {
  /** When the account's shell gets it; null without the hook, and while the files fail to load. */
  shells: 'prompt' | 'login' | null;
  services: ServiceUpdate['reached'];
  shims: boolean;
}

/** Reports its own problems, less those in `told`. The file is saved by now, so none of them is a failure. */
export async function afterSaving(told: readonly string[] = [], hasLoadFailed = false): Promise<ChangeReach> {
  const update = await updateServices();
  for (const problem of shortfalls(update)) if (!told.includes(problem)) complain(problem);
  const shells = whenShellsLoad();
  const isHeldBack = shells === 'prompt' && hasLoadFailed;
  if (isHeldBack)
    complain('open shells keep their last good values until the files load again ("envshim doctor" says why)');
  return {
    shells: isHeldBack ? null : shells,
    services: update.reached,
    shims: findShims(readableHistory()).length > 0,
  };
}

export function sayReach({ shells, services, shims }: ChangeReach): void {
  const reached = [
    shells === 'prompt' && 'shells with the hook, at their next prompt',
    shells === 'login' && 'your shell, at the next login',
    services.length > 0 && `${services.join(' and ')} services that start from now on`,
    shims && 'new launches through shims',
  ].filter((way) => way !== false);
  if (reached.length > 0) {
    say('The change reaches:', ...reached.map((way) => `  ${way}`));
    say('Other programs that are running keep their old values until you restart them.');
  }
  if (shells === 'prompt' && !process.env[LOADED])
    say('If this shell started before it had the hook, open a new terminal.');
  // A session may also have come through `envshim run`, which leaves nothing on the disk.
  if (!shells && !shims && !whenShellsLoad() && installedGenerator()?.state !== 'ok' && !process.env[LOADED])
    say(row('', 0, 'Nothing loads your variables at login yet. The next step is "envshim setup".'));
}

/** The hook leaves out what the account's shell holds read-only. */
export function readOnlyRemarks(names: readonly string[]): string[] {
  const hook = whenShellsLoad() && hookOf(accountShell());
  const readOnly = hook ? shellNamed(hook)?.dialect?.readOnly : undefined;
  return names
    .filter((name) => readOnly?.has(name))
    .map((name) => `${hook} holds ${name} read-only, so the hook cannot set it there`);
}

function shortfalls({ problems, leftOut, stillSet, keptByBus }: ServiceUpdate): string[] {
  return [
    ...problems,
    ...leftOut.map((name) => `services do not get ${name}, because systemd refuses its name or its value`),
    ...stillSet.map((name) => `systemd still has ${name} from elsewhere ("envshim why ${name}" looks for its source)`),
    ...keptByBus.map((name) => `D-Bus cannot unset, so its services keep the old ${name} until the next login`),
  ];
}

/** The change is saved by now, so a damaged history is left for `doctor` to tell. */
function readableHistory(): Run[] {
  try {
    return readHistory();
  } catch {
    return [];
  }
}
