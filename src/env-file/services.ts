// Brings the systemd user manager and D-Bus up to date, for `publish` and after saving.

import { allGiven } from '../diagnose/given.ts';
import { fromRecord } from '../hosts/node/records.ts';
import { endBySignal } from '../hosts/node/signals.ts';
import type { Environment } from '../launch/base/environment.ts';
import { CHANGED } from '../launch/base/own-variables.ts';
import { reasonNotToLoad } from '../launch/load.ts';
import { readGenerated } from '../launch/session/generated.ts';
import { Helpers, SYSTEMCTL } from '../launch/session/helpers.ts';
import { sessionNames } from '../launch/session/marks.ts';
import { type Delivery, type Publication, planPublication, publish, type Service } from '../launch/session/publish.ts';
import { hasSessionBus, isManagerRunning } from '../launch/session/systemd.ts';
import { installedGenerator } from '../machine/systemd.ts';
import { withLock } from '../plan/lock.ts';
import { contextFor, hasFailed, loadAfresh } from '../user/loading.ts';
import type { RecordingContext } from '../user/recording.ts';

const PUBLISH_LIMIT_MS = 2000;
/** The generator alone may take ten seconds. */
const RELOAD_LIMIT_MS = 15_000;

export interface ServiceUpdate {
  reached: Service[];
  published: string[];
  unset: string[];
  /** systemd refuses these names or their values. */
  leftOut: string[];
  /** Gone from the files, but systemd has them from elsewhere. */
  stillSet: string[];
  /** Gone from the files, but D-Bus cannot unset and no systemd starts its services. */
  keptByBus: string[];
  problems: string[];
  hasFailed: boolean;
}

/** Does nothing where the session uses neither. */
export async function updateServices(): Promise<ServiceUpdate> {
  const context = contextFor();
  const isUsed = (isManagerRunning(context) || hasSessionBus(context)) && !reasonNotToLoad(context);
  return isUsed ? publishNow(context) : summary(context, {});
}

export function publishNow(context: RecordingContext, dryRun = false): Promise<ServiceUpdate> {
  return withLock(async () => {
    const loaded = await loadAfresh(context, { mode: 'once' });
    const given = await allGiven(context, loaded);
    const environment = loaded.base.with(given).with(loaded.marks);
    const publication = planPublication(context, { ...loaded, given }, environment, await suspects(context));
    const { accepted: published, refused: leftOut, gone } = publication;
    if (hasFailed(context)) return summary(context, { leftOut });
    if (dryRun) return summary(context, { published, leftOut, unset: gone });

    await reloadGenerator(context);
    const delivery = await withHelpers(context, PUBLISH_LIMIT_MS, (helpers) => publish(context, helpers, publication));
    if (!delivery) return summary(context, { leftOut });
    return summary(context, {
      reached: delivery.reached,
      published,
      leftOut,
      ...(await fateOf(context, publication, delivery)),
    });
  });
}

/** Only what is gone afterwards counts as unset. */
async function fateOf(
  context: RecordingContext,
  { gone, reverted }: Publication,
  { unsetting, reached }: Delivery,
): Promise<Partial<ServiceUpdate>> {
  if (unsetting === 'no manager')
    return { keptByBus: reached.includes('D-Bus') ? gone.filter((name) => !reverted.includes(name)) : [] };
  if (unsetting === 'failed' || gone.length === 0) return {};
  const manager = await managerEnvironment(context);
  return { stillSet: gone.filter((name) => manager?.has(name)), unset: gone.filter((name) => !manager?.has(name)) };
}

function summary(context: RecordingContext, facts: Partial<ServiceUpdate>): ServiceUpdate {
  const problems = context.warnings.map(({ message }) => message);
  return {
    reached: [],
    published: [],
    unset: [],
    leftOut: [],
    stillSet: [],
    keptByBus: [],
    ...facts,
    problems,
    hasFailed: hasFailed(context),
  };
}

/** Desktops copy a session's variables into the manager by themselves, the marks included. */
async function suspects(context: RecordingContext): Promise<string[]> {
  const manager = await managerEnvironment(context);
  const added = [...sessionNames(context.inherited)].flatMap(([name, how]) => (how === 'added' ? name : []));
  const generated = sessionNames(fromRecord({ [CHANGED]: readGenerated(context)?.changes.get(CHANGED) ?? '' }));
  return [...added, ...generated.keys(), ...(manager ? sessionNames(manager).keys() : [])];
}

/** A published value hides the generator's, and only a reload takes the generator's away, so an update needs both. */
async function reloadGenerator(context: RecordingContext): Promise<void> {
  if (!readGenerated(context) && !(installedGenerator() && isManagerRunning(context))) return;
  const answer = await withHelpers(context, RELOAD_LIMIT_MS, (helpers) => helpers.systemctl(['daemon-reload']));
  if ('cause' in answer && isManagerRunning(context))
    context.warn({ file: `${SYSTEMCTL} --user daemon-reload`, ...answer, starting: 'without it' });
}

/** Only its names and the list of changed ones can be relied on, because systemctl quotes other values. */
async function managerEnvironment(context: RecordingContext): Promise<Environment | undefined> {
  if (!isManagerRunning(context)) return undefined;
  const answer = await withHelpers(context, PUBLISH_LIMIT_MS, (helpers) => helpers.systemctl(['show-environment']));
  if ('cause' in answer) return undefined;
  const lines = [...answer.output(1).matchAll(/^(\w+)=(.*)$/gm)];
  return fromRecord(Object.fromEntries(lines.map(([, name, value]) => [name, name === CHANGED ? value : ''])));
}

async function withHelpers<Result>(
  context: RecordingContext,
  limit: number,
  work: (helpers: Helpers) => Promise<Result>,
): Promise<Result> {
  const helpers = new Helpers(context, limit);
  const result = await work(helpers);
  if (helpers.interruptedBy !== undefined) endBySignal(helpers.interruptedBy);
  return result;
}
