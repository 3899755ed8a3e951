import { digest } from './base/digest.ts';
import { type Changes, combine, type Environment, filterChanges } from './base/environment.ts';
import { join } from './base/paths.ts';
import type { LauncherSystem } from './base/system.ts';
import { Configuration } from './config/configuration.ts';
import { load, loadOrInherit } from './load.ts';
import type { Call } from './program/call.ts';
import { execTarget, refuse } from './program/exec.ts';
import { findRoute } from './program/route.ts';
import { firstTarget, pathEntries } from './program/search.ts';
import type { Context } from './report/context.ts';
import { createLaunchContext } from './report/to-stderr.ts';
import { keepResult, recallResult, type Slot } from './session/kept-result.ts';
import { hasLoaded } from './session/marks.ts';
import { SWAY, withoutSwayLink } from './session/sway-link.ts';
import { forgetTry, noteTry, wasTried, wasTriedWithin } from './session/tries.ts';

/** At a login these are set after the files, and so win. */
const SET_BY_SWAY = ['WAYLAND_DISPLAY', 'DISPLAY', 'SWAYSOCK', 'I3SOCK', 'XDG_ACTIVATION_TOKEN', 'DESKTOP_STARTUP_ID'];
/** How long a key waits for the load that an earlier key has begun. */
const PATIENCE_MS = 750;
const PAUSE_MS = 10;

/** Becomes the real `sh` for a program that sway starts, with the files' present values. */
export async function serveKeyBinding(system: LauncherSystem, ofSway: Environment, link: Call): Promise<number> {
  const context = createLaunchContext(system, withoutSwayLink(ofSway), SWAY, 'starts nothing');
  const call = { name: link.name, args: link.args, shim: undefined, chosenArgv0: link.chosenArgv0 ?? link.name };
  const route = findRoute(context, call);
  if (!route.target) return refuse(context, route);
  return execTarget(context, call, route, await loadOrInherit(context, () => presentValues(context)));
}

async function presentValues(context: Context): Promise<Environment> {
  const { system, inherited } = context;
  const configuration = new Configuration({ ...context, warn: () => {} });
  const fingerprint = configuration.fingerprint();
  if (hasLoaded(inherited, fingerprint)) return inherited;

  const socket = inherited.get('SWAYSOCK') ?? '';
  const slot = { name: `${SWAY}-${digest(socket)}`, starter: socket };
  for (;;) {
    const kept = recallResult(context, slot);
    const last = { ...context, inherited: inherited.with(kept) };
    if (hasLoaded(last.inherited, fingerprint) || !configuration.settings.live.includes(SWAY)) return last.inherited;
    if (!wasTried(last, configuration)) return followEdit(context, slot, kept, configuration);
    if (!wasTriedWithin(last, PATIENCE_MS)) return last.inherited;
    await system.sleep(PAUSE_MS);
  }
}

/** The try is noted first, so that no other key runs the script again, or waits long for one that hangs. */
async function followEdit(context: Context, slot: Slot, kept: Changes, edited: Configuration): Promise<Environment> {
  const { inherited } = context;
  const keep = (update: Changes): Environment => {
    const changes = inherited.differences(combine(kept, update));
    keepResult(context, slot, changes);
    return inherited.with(changes);
  };
  const lastGood = keep(noteTry(context, edited));
  const loaded = await load({ ...context, inherited: inherited.with(kept) }, { reuse: 'allowed', mode: 'once' });
  if (loaded.hasFailed || wouldLockOut(context, loaded.environment)) return lastGood;
  const changes = filterChanges(loaded.changes, (name) => !(SET_BY_SWAY.includes(name) && inherited.has(name)));
  return keep(combine(combine(changes, loaded.marks), forgetTry({ ...context, inherited: lastGood })));
}

/** On a PATH without the system's programs, the key that opens a terminal would find none. */
function wouldLockOut({ system, inherited, directories, warn }: Context, edited: Environment): boolean {
  const findsShell = (environment: Environment): boolean =>
    firstTarget(
      system.files,
      pathEntries(environment.get('PATH')).map((folder) => join(folder, 'sh')),
    ) !== undefined;
  if (findsShell(edited) || !findsShell(inherited)) return false;
  warn({
    file: directories.config ?? '',
    cause: "the new PATH lacks the system's programs",
    starting: 'with the last good values',
    remedy: 'end it in :$PATH',
  });
  return true;
}
