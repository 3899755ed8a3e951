// Passes a saved change on to what is running, and finds how far it got.

import { whenShellsLoad } from '../install/setup/reach.ts';
import { findShims } from '../install/shims/survey.ts';
import { LOADED } from '../launch/base/own-variables.ts';
import { shellNamed } from '../launch/script/shells/families.ts';
import { accountShell } from '../machine/accounts.ts';
import { installedGenerator } from '../machine/systemd.ts';
import { type Run, readHistory } from '../plan/history.ts';
import { familyOf } from '../shell/startup-files.ts';
import { type ServiceUpdate, updateServices } from './services.ts';

/** The ways by which the change arrives. */
export interface ChangeReach {
  /** When the account's shell gets it; null without the hook, and while the files fail to load. */
  shells: 'prompt' | 'login' | null;
  services: ServiceUpdate['reached'];
  shims: boolean;
}

/** The file is saved by now, so none of the `problems` is a failure. */
export async function passOnChange(hasLoadFailed: boolean): Promise<{ reach: ChangeReach; problems: string[] }> {
  const update = await updateServices();
  const problems = shortfalls(update);
  const shells = whenShellsLoad();
  const isHeldBack = shells === 'prompt' && hasLoadFailed;
  if (isHeldBack)
    problems.push('open shells keep their last good values until the files load again ("envshim doctor" says why)');
  const shims = findShims(readableHistory()).length > 0;
  return { reach: { shells: isHeldBack ? null : shells, services: update.reached, shims }, problems };
}

/** A session may also have come through `envshim run`, which leaves nothing on the disk. */
export function needsSetup({ shells, shims }: ChangeReach): boolean {
  return !shells && !shims && !whenShellsLoad() && installedGenerator()?.state !== 'ok' && !process.env[LOADED];
}

/** The hook leaves out what the account's shell holds read-only. */
export function readOnlyRemarks(names: readonly string[]): string[] {
  const hook = whenShellsLoad() && familyOf(accountShell());
  const readOnly = hook ? shellNamed(hook)?.dialect?.readOnly : undefined;
  return names
    .filter((name) => readOnly?.has(name))
    .map((name) => `${hook} holds ${name} read-only, so the hook cannot set it there`);
}

function shortfalls({ problems, leftOut, stillSet, keptByBus }: ServiceUpdate): string[] {
  return [
    ...problems,
    ...leftOut.map((name) => `systemd's services do not get ${name}, because systemd refuses its name or its value`),
    ...stillSet.map((name) => `systemd still has ${name} from elsewhere ("envshim why ${name}" looks for its source)`),
    ...keptByBus.map(
      (name) =>
        `D-Bus cannot unset, so the services that it starts by itself keep the old ${name} until the next login`,
    ),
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
