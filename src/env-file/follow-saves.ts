// What the path unit runs, and how a running manager hears that the unit has come or gone.

import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { toBytes, toText } from '../hosts/node/bytes.ts';
import { attempt } from '../hosts/node/files.ts';
import { failed } from '../launch/base/errno.ts';
import { writePrivately } from '../launch/base/private-files.ts';
import { Configuration } from '../launch/config/configuration.ts';
import { parseEnvSyntax } from '../launch/config/env-syntax.ts';
import type { Context } from '../launch/report/context.ts';
import { logProblem } from '../launch/report/problem-log.ts';
import { runtimePath } from '../launch/session/kept-result.ts';
import { hasLoaded } from '../launch/session/marks.ts';
import { isManagerRunning } from '../launch/session/systemd.ts';
import { OWN_UNITS, PATH_UNIT, pathUnitState } from '../machine/systemd.ts';
import { withLock } from '../plan/lock.ts';
import type { Change } from '../plan/plan.ts';
import { withHelpers } from '../user/helpers.ts';
import { contextFor, hasFailed } from '../user/loading.ts';
import { textAt } from '../user/paths.ts';
import { forgetPlaces, places } from '../user/places.ts';
import { describeError } from '../user/refusal.ts';
import { isAwesomeBehind } from './awesome.ts';
import { readManager } from './receivers.ts';
import { publishNow, type ServiceUpdate } from './services.ts';

const FORMAT = 'v1';
/** An editor may take several steps to save, with no file or half of one in between. */
const QUIET_MS = 200;
/** A reload waits for the generator. */
const MANAGER_LIMIT_MS = 15_000;

type Attempt = Pick<ServiceUpdate, 'problems' | 'hasFailed'>;

/**
 * Publishes each state of the files once, and logs the problems. systemd watches nothing while this runs,
 * so it goes on until the files are as it last saw them.
 */
export async function publishSaves(target?: string): Promise<Attempt> {
  const context = contextFor(target);
  const notePath = runtimePath(context.inherited, 'last-save');
  let handled = notePath && textAt(toText(notePath));
  let latest: Attempt = { problems: [], hasFailed: false };
  do {
    const stamp = await onceQuiet();
    if (stamp === handled) break;
    latest = await publishIfNew(target).catch((error) => ({ problems: [describeError(error)], hasFailed: true }));
    for (const problem of latest.problems) logProblem(context, toBytes(problem));
    handled = stamp;
    if (notePath) writePrivately(context, notePath, stamp);
  } while (stampOfFiles() !== handled);
  return latest;
}

/** Starts or stops the path unit, after these changes to its files. Returns what went wrong. */
export async function tellManagerOfUnits(changes: readonly Change[]): Promise<string | undefined> {
  const context = contextFor();
  if (!isManagerRunning(context)) return undefined;
  const systemctl = (...args: string[]) => withHelpers(context, (helpers) => helpers.systemctl(args), MANAGER_LIMIT_MS);
  const isWanted = pathUnitState() === 'installed';
  if (!isWanted) await systemctl('stop', ...OWN_UNITS);
  if (changes.some(({ action }) => action !== 'keep')) await systemctl('daemon-reload');
  const answer = isWanted ? await systemctl('start', PATH_UNIT) : {};
  return 'cause' in answer
    ? `saves are not followed yet: systemctl --user start ${PATH_UNIT}: ${answer.cause}`
    : undefined;
}

async function publishIfNew(target?: string): Promise<Attempt> {
  const context = contextFor(target);
  // The lock waits for a `set` that is publishing this very edit.
  const isNew = await withLock(async () => {
    const manager = await readManager(context);
    const configuration = new Configuration(context);
    // Anybody's daemon-reload gives the manager an edit, and leaves awesome without it.
    const isInManager = manager && hasLoaded(manager, configuration.fingerprint());
    if (isInManager && !(await isAwesomeBehind(context, configuration))) return false;
    failOnBadLines(context, configuration);
    return true;
  });
  if (hasFailed(context)) return { problems: context.warnings.map(({ message }) => message), hasFailed: true };
  return isNew ? publishNow(contextFor(target), { isSave: true }) : { problems: [], hasFailed: false };
}

/** `publish` passes over such a line, but here nobody sees its warning, and the edit may be half done. */
function failOnBadLines(context: Context, { envFiles }: Configuration): void {
  for (const { path, text } of envFiles)
    for (const statement of parseEnvSyntax(text))
      if ('cause' in statement) context.warn({ file: path, ...statement, starting: 'without publishing', fatal: true });
}

async function onceQuiet(): Promise<string> {
  for (;;) {
    const stamp = stampOfFiles();
    await sleep(QUIET_MS);
    if (stampOfFiles() === stamp) return stamp;
  }
}

/** Differs after each save, so that saving a broken file again tries it again. */
function stampOfFiles(): string {
  forgetPlaces();
  const { envFile, script, localFile } = places();
  const stamps = [envFile, script, localFile].map((path) => {
    const file = attempt(() => statSync(path));
    return failed(file) ? '-' : `${file.ino}:${file.size}:${file.ctimeMs}`;
  });
  return `${FORMAT} ${stamps.join(' ')}\n`;
}
