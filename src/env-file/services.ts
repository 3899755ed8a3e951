// Brings the systemd user manager, D-Bus and awesome up to date, for `publish` and after saving.

import { mutedContext } from '../diagnose/review/stderr.ts';
import { filterChanges } from '../launch/base/environment.ts';
import { reasonNotToLoad } from '../launch/load.ts';
import type { Problem } from '../launch/report/problem.ts';
import { SYSTEMCTL } from '../launch/session/helpers.ts';
import { readGenerated } from '../launch/session/kept-result.ts';
import { sessionNames } from '../launch/session/marks.ts';
import { type Delivery, type Publication, planPublication, publish, type Service } from '../launch/session/publish.ts';
import { readPublished } from '../launch/session/published.ts';
import { readRecord } from '../launch/session/record.ts';
import { wouldLockOut } from '../launch/session/running-desktop.ts';
import { hasSessionBus, isManagerRunning, MANAGER_TARGET, systemdAccepts } from '../launch/session/systemd.ts';
import { installedGenerator } from '../machine/systemd.ts';
import { withLock } from '../plan/lock.ts';
import { withHelpers } from '../user/helpers.ts';
import { hasFailed } from '../user/loading.ts';
import type { RecordingContext } from '../user/recording.ts';
import { isAwesomeLive, updateAwesome } from './awesome.ts';
import { contextOfReceiver, loadAtHome } from './load-elsewhere.ts';
import { type Receivers, readManager, readReceivers } from './receivers.ts';

/** The generator alone may take ten seconds. */
const RELOAD_LIMIT_MS = 15_000;

export interface ServiceUpdate {
  reached: Service[];
  /** The running desktops that took the update. */
  desktops: string[];
  published: string[];
  unset: string[];
  /** systemd refuses these names or their values. */
  leftOut: string[];
  /** Gone from the files, but systemd has them from elsewhere. */
  stillSet: string[];
  /** Gone from the files, but D-Bus cannot unset, and starts some services by itself. */
  keptByBus: string[];
  problems: string[];
  hasFailed: boolean;
}

/** Does nothing where the session uses none of them. */
export async function updateServices(): Promise<ServiceUpdate> {
  const context = mutedContext();
  if (reasonNotToLoad(context)) return summary(context, {});
  if (isManagerRunning(context) || hasSessionBus(context)) return publishNow(context, { isSave: true });
  // Under startx, awesome and its client may find a bus through the display alone.
  return summary(context, { desktops: isAwesomeLive(context) ? await withLock(() => updateAwesome(context)) : [] });
}

/** Nobody has asked for the publication of a save, so one that would lock the user out is held back. */
export function publishNow(context: RecordingContext, { dryRun = false, isSave = false } = {}): Promise<ServiceUpdate> {
  return withLock(async () => {
    // This comes before the reload, which replaces the record that tells our values from those of others.
    const receivers = await readReceivers(context);
    if (hasFailed(context)) return summary(context, {});
    const publication = await plan(context, receivers);
    const { accepted: published, refused: leftOut, gone } = publication;
    if (isSave && !hasFailed(context)) failOnLockOut(context, receivers, publication);
    if (hasFailed(context)) return summary(context, { leftOut });
    if (dryRun) return summary(context, { published, leftOut, unset: gone });

    const delivered = await deliver(context, receivers, publication);
    const desktops = isAwesomeLive(context) ? await updateAwesome(context) : [];
    return summary(context, { leftOut, desktops, ...delivered });
  });
}

function failOnLockOut(caller: RecordingContext, { start }: Receivers, { environment }: Publication): void {
  const warn = (problem: Problem): void => caller.warn({ ...problem, starting: 'without publishing', fatal: true });
  wouldLockOut({ ...contextOfReceiver(caller, start), warn }, environment);
}

async function deliver(
  context: RecordingContext,
  { bus, isBroker }: Receivers,
  publication: Publication,
): Promise<Partial<ServiceUpdate>> {
  const { accepted: published, gone } = publication;
  const handedToBus = readPublished(context);
  await reloadGenerator(context);
  const delivery = await withHelpers(context, (helpers) => publish(context, helpers, publication));
  if (!delivery) return {};
  const { reached } = delivery;
  const mayKeep = reached.includes('D-Bus') && !isBroker;
  const keptByBus = gone.filter(
    (name) => mayKeep && !publication.reverted.includes(name) && (handedToBus.includes(name) || bus?.has(name)),
  );
  const fate = await settleManager(context, publication, delivery);
  return { reached, published, keptByBus, ...fate };
}

/** The files, applied to the receivers' own environment. */
async function plan(caller: RecordingContext, { start, manager }: Receivers): Promise<Publication> {
  const context = contextOfReceiver(caller, start);
  const record = readRecord(context);
  if (!record) context.target ||= MANAGER_TARGET;
  const loaded = await loadAtHome(context);
  const { changes, given } = loaded;
  // The manager lacks these because it has refused them, not because someone has taken them out.
  const refused = filterChanges(given, (name, value) => value !== null && !systemdAccepts(name, value));
  const environment = loaded.environment.with(refused);
  const generated = start.with(readGenerated(caller)?.changes ?? new Map());
  const suspects = [start, generated].flatMap((each) => [...sessionNames(each).keys()]);
  const publication = planPublication(caller, loaded, environment, suspects);

  // A name that the load leaves as it is in the manager is somebody else's, if the record can tell.
  const canTell = manager && record && record.steps.length > 0;
  const isTheirs = (name: string): boolean =>
    environment.has(name) && environment.get(name) === manager?.get(name) && !given.has(name);
  const gone = publication.gone.filter((name) => !(canTell && isTheirs(name)));
  const isBack = (name: string): boolean => !given.has(name) && (changes.has(name) || !manager || !isTheirs(name));
  const reverted = gone.filter((name) => {
    const value = environment.get(name);
    return isBack(name) && value !== undefined && systemdAccepts(name, value);
  });
  return { ...publication, gone, reverted };
}

/** Unsetting also takes what others had put there, so that goes back. Only what is gone then counts as unset. */
async function settleManager(
  context: RecordingContext,
  { gone, reverted, environment }: Publication,
  { unsetting }: Delivery,
): Promise<Partial<ServiceUpdate>> {
  const manager = unsetting === 'done' && gone.length > 0 ? await readManager(context) : undefined;
  if (!manager) return unsetting === 'done' && !isManagerRunning(context) ? { unset: gone } : {};
  const lost = manager.differences(new Map(reverted.map((name) => [name, environment.get(name) ?? null])));
  const args = ['import-environment', ...lost.keys()];
  if (lost.size > 0) await withHelpers(context, (helpers) => helpers.systemctl(args, context.inherited.with(lost)));
  const stays = (name: string): boolean => manager.has(name) || lost.has(name);
  return { stillSet: gone.filter(stays), unset: gone.filter((name) => !stays(name)) };
}

function summary(context: RecordingContext, facts: Partial<ServiceUpdate>): ServiceUpdate {
  const problems = context.warnings.map(({ message }) => message);
  return {
    reached: [],
    desktops: [],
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

/** A published value hides the generator's, and only a reload takes the generator's away, so an update needs both. */
async function reloadGenerator(context: RecordingContext): Promise<void> {
  if (!readGenerated(context) && !(installedGenerator() && isManagerRunning(context))) return;
  const answer = await withHelpers(context, (helpers) => helpers.systemctl(['daemon-reload']), RELOAD_LIMIT_MS);
  if ('cause' in answer && isManagerRunning(context))
    context.warn({ file: `${SYSTEMCTL} --user daemon-reload`, ...answer, starting: 'without it' });
}
