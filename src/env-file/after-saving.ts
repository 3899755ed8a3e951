// Passes a saved change on to what is running, and finds how far it got.

import { nonNumbersIn } from '../diagnose/non-numbers.ts';
import { oldLauncherInTheWay, readableHistory } from '../diagnose/old-launcher.ts';
import { askDesktop, hasWayIn, runningDesktops, stepLeft, unasked } from '../diagnose/running-desktops.ts';
import { ownEnvironment } from '../hosts/node/system.ts';
import { whenShellsLoad } from '../install/setup/reach.ts';
import type { Advice } from '../install/shims/login-advice.ts';
import { findShims } from '../install/shims/survey.ts';
import { type Changes, NO_CHANGES } from '../launch/base/environment.ts';
import { LOADED } from '../launch/base/own-variables.ts';
import { Configuration } from '../launch/config/configuration.ts';
import type { Loaded } from '../launch/load.ts';
import { shellNamed } from '../launch/script/shells/families.ts';
import { isListName } from '../launch/session/lists.ts';
import { accountShell, nearbyLoginShells } from '../machine/accounts.ts';
import { installedGenerator } from '../machine/systemd.ts';
import { familyOf } from '../shell/startup-files.ts';
import { contextFor } from '../user/loading.ts';
import { type ServiceUpdate, updateServices } from './services.ts';

/** The ways by which the change arrives. */
export interface ChangeReach {
  /** When the account's shell gets it; null without the hook, and while the files fail to load. */
  shells: 'prompt' | 'login' | null;
  services: ServiceUpdate['reached'];
  shims: boolean;
  /** The running desktops whose new programs get it. */
  desktops: string[];
  /** What is left to do for each of the others, and after an upgrade. */
  stepsLeft: Advice[];
}

/** The file is saved by now, so none of the `problems` is a failure. */
export async function passOnChange(
  hasLoadFailed: boolean,
  environment = ownEnvironment(),
): Promise<{ reach: ChangeReach; problems: string[] }> {
  const update = await updateServices();
  const problems = shortfalls(update);
  const shells = whenShellsLoad();
  const isHeldBack = shells === 'prompt' && hasLoadFailed;
  if (isHeldBack)
    problems.push('open shells keep their last good values until the files load again ("envshim doctor" says why)');
  const files = new Configuration(contextFor());
  const ofDesktops = await desktopReach(update, files, { hasFailed: hasLoadFailed, environment });
  let hasShims: boolean | undefined;
  const reach = {
    shells: isHeldBack ? null : shells,
    services: update.reached,
    // The search takes longer than the save, and most reports do without it.
    get shims(): boolean {
      hasShims ??= findShims(readableHistory(), undefined, nearbyLoginShells()).length > 0;
      return hasShims;
    },
    ...ofDesktops,
  };
  const step = oldLauncherInTheWay(files);
  if (!step) return { reach, problems };
  const stepsLeft = [step, ...reach.stepsLeft];
  return { reach: { ...reach, shells: null, shims: false, desktops: update.desktops, stepsLeft }, problems };
}

/** A menu's shim counts among the shims. */
async function desktopReach(
  update: ServiceUpdate,
  files: Configuration,
  loaded: Pick<Loaded, 'hasFailed' | 'environment'>,
): Promise<Pick<ChangeReach, 'desktops' | 'stepsLeft'>> {
  const behind = runningDesktops().filter(({ process }) => !update.desktops.includes(process.name));
  const asked = await Promise.all(
    behind.map((desktop) =>
      files.settings.live.includes(desktop.process.name) ? askDesktop(desktop) : unasked(desktop),
    ),
  );
  const steps = new Map(asked.map((desktop) => [desktop.process.name, stepLeft(desktop, files, loaded)]));
  const open = [...steps.keys()].filter((name) => hasWayIn(name) && !steps.get(name));
  return {
    desktops: [...new Set([...open, ...update.desktops])],
    stepsLeft: [...steps.values()].filter((step) => step !== undefined),
  };
}

/** A session may also have come through `envshim run`, which leaves nothing on the disk. */
export function needsSetup(reach: ChangeReach): boolean {
  if (reach.shells || process.env[LOADED] || whenShellsLoad()) return false;
  return installedGenerator()?.state !== 'ok' && !reach.shims;
}

/** A remark for each of the names that the hook leaves out in the account's shell. */
export function leftOutByHook(names: readonly string[], given: Changes = NO_CHANGES): Map<string, string> {
  const hook = whenShellsLoad() && familyOf(accountShell());
  const remarks = new Map<string, string>();
  if (!hook) return remarks;
  for (const name of names)
    if (shellNamed(hook)?.dialect.readOnly.has(name)) remarks.set(name, whyReserved(hook, name));
  for (const { name, problem, remedy } of nonNumbersIn(given, hook))
    if (names.includes(name)) remarks.set(name, `${problem} (${remedy})`);
  return remarks;
}

function whyReserved(shell: string, name: string): string {
  const list = name.toUpperCase();
  return name !== list && isListName(list)
    ? `${shell} keeps ${name} for itself (if you meant ${list}, run "envshim undo", then "envshim set --prepend ${list}=FOLDER")`
    : `${shell} holds ${name} read-only, so the hook cannot set it there`;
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
