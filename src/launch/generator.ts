import { type Changes, combine, type Environment, filterChanges, NO_CHANGES } from './base/environment.ts';
import { TRIED } from './base/own-variables.ts';
import type { Bytes, LauncherSystem } from './base/system.ts';
import { load, reasonNotToLoad } from './load.ts';
import type { Context, LaunchContext } from './report/context.ts';
import { listSome } from './report/problem.ts';
import { createLaunchContext } from './report/to-stderr.ts';
import { GENERATED, keepResult, recallResult } from './session/kept-result.ts';
import { identifyManager, MANAGER_TARGET, systemdAccepts } from './session/systemd.ts';
import { forgetTry, noteTry, wasJustCutShort } from './session/tries.ts';

/** The manager waits for us, and so cannot answer the script. With this, systemctl returns without asking it. */
const OFFLINE: Changes = new Map([['SYSTEMD_OFFLINE', '1']]);
/** Ten seconds in all, with time left to stop the script. After 90 s systemd gives up on the whole user manager. */
const TIME_LIMIT_MS = 8500;

/** Prints the variables for the systemd user manager, which runs this from a fresh environment at each reload. */
export async function serveGenerator(system: LauncherSystem, fresh: Environment): Promise<number> {
  const context = createLaunchContext(system, fresh, MANAGER_TARGET, 'starts nothing');
  context.deadline = system.now() + TIME_LIMIT_MS;
  if (reasonNotToLoad(context)) return 0;

  const slot = { name: GENERATED, starter: identifyManager(context) };
  const earlier = recallResult(context, slot);
  const update = await loadAgain({ ...context, inherited: fresh.with(earlier).with(OFFLINE) });
  const changes = fresh.differences(combine(earlier, update));
  if (update.size > 0) {
    keepResult(context, slot, changes);
    warnOfLeftOut(context, changes);
  }
  system.writeStdout(formatForSystemd(changes));
  return 0;
}

async function loadAgain(context: Context): Promise<Changes> {
  if (wasJustCutShort(context)) return NO_CHANGES;
  const { changes, marks, isCutShort, configuration } = await load(context, { reuse: 'allowed', mode: 'once' });
  return combine(combine(changes, marks), isCutShort ? noteTry(context, configuration) : forgetTry(context));
}

/** Unlike in environment.d, nothing here is expanded. Inside the quotes a line break stays part of the value. */
function formatForSystemd(changes: Changes): Bytes {
  return [...changes]
    .map(([name, value]) =>
      value !== null && name !== TRIED && systemdAccepts(name, value)
        ? `${name}="${value.replace(/["\\`$]/g, '\\$&')}"\n`
        : '',
    )
    .join('');
}

function warnOfLeftOut(context: LaunchContext, changes: Changes): void {
  const warn = (leftOut: Changes, cause: string, starting: string): void => {
    if (leftOut.size > 0) context.warn({ file: listSome([...leftOut.keys()]), cause, starting });
  };
  const refused = filterChanges(changes, (name, value) => value !== null && !systemdAccepts(name, value));
  warn(refused, 'systemd refuses such a name or value', 'without it in services');
  const removed = filterChanges(changes, (_, value) => value === null);
  warn(removed, "a generator cannot unset one of systemd's own variables", 'with it still set in services');
}
