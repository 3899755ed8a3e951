import { type Changes, combine, type Environment, filterChanges, NO_CHANGES } from './base/environment.ts';
import { LOADED, RECORD, TRIED } from './base/own-variables.ts';
import type { Bytes, LauncherSystem } from './base/system.ts';
import { load, reasonNotToLoad } from './load.ts';
import type { Context, LaunchContext } from './report/context.ts';
import { listSome } from './report/problem.ts';
import { createLaunchContext } from './report/to-stderr.ts';
import { type Generated, readGenerated, saveGenerated } from './session/generated.ts';
import { formatRecord, readRecord } from './session/record.ts';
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

  const manager = identifyManager(context);
  const last = readGenerated(context);
  const earlier = last?.manager === manager ? stillValid(context, last) : NO_CHANGES;
  const update = await loadAgain({ ...context, inherited: fresh.with(earlier).with(OFFLINE) });
  const changes = fresh.differences(combine(earlier, update));
  if (update.size > 0) {
    saveGenerated(context, manager, changes);
    warnOfLeftOut(context, changes);
  }
  system.writeStdout(formatForSystemd(changes));
  return 0;
}

/** The last result, less what it built on a value that has changed since, as by an edit in environment.d. */
function stillValid(context: Context, { changes, before }: Generated): Changes {
  const { inherited } = context;
  const valid = filterChanges(changes, (name) => (before.get(name) ?? null) === (inherited.get(name) ?? null));
  if (valid.size === changes.size) return changes;
  const record = readRecord({ ...context, inherited: inherited.with(changes) });
  const steps = record?.steps.filter(({ name }) => valid.has(name)) ?? [];
  return valid.set(LOADED, null).set(RECORD, record ? formatRecord({ ...record, steps }) : null);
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
