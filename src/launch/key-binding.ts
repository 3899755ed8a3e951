import { digest } from './base/digest.ts';
import { type Changes, combine, type Environment } from './base/environment.ts';
import type { LauncherSystem } from './base/system.ts';
import { Configuration } from './config/configuration.ts';
import { load, loadOrInherit } from './load.ts';
import type { Call } from './program/call.ts';
import { execTarget, refuse } from './program/exec.ts';
import { findRoute } from './program/route.ts';
import type { Context } from './report/context.ts';
import { createLaunchContext } from './report/to-stderr.ts';
import { keepResult, recallResult, type Slot } from './session/kept-result.ts';
import { hasLoaded } from './session/marks.ts';
import { changesForDesktop } from './session/running-desktop.ts';
import { SWAY, withoutSwayLink } from './session/sway-link.ts';
import { forgetTry, noteTry, wasTried, wasTriedWithin } from './session/tries.ts';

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
  const changes = changesForDesktop(context, loaded);
  if (!changes) return lastGood;
  return keep(combine(changes, forgetTry({ ...context, inherited: lastGood })));
}
