import { type Changes, combine, type Environment, isIdentifier } from '../base/environment.ts';
import { LOADED } from '../base/own-variables.ts';
import type { Bytes } from '../base/system.ts';
import type { Configuration } from '../config/configuration.ts';
import { decodeUtf8 } from '../config/text.ts';
import type { Context } from '../report/context.ts';
import { listSome } from '../report/problem.ts';
import type { Outcome } from '../script/apply.ts';
import { keptLastValues } from '../script/silent-commands.ts';
import { DBUS_HELPER, Helpers, SYSTEMCTL } from './helpers.ts';
import { readGenerated } from './kept-result.ts';
import { blankedNames } from './last-good.ts';
import { MARKS } from './marks.ts';
import { readPublished, savePublished } from './published.ts';
import { hasControlCharacters, hasSessionBus, isManagerRunning, systemdAccepts } from './systemd.ts';

const LAUNCH_LIMIT_MS = 2000;

interface Loaded extends Pick<Outcome, 'given' | 'fromScript' | 'spared' | 'hasFailed'> {
  configuration: Configuration;
  changes: Changes;
  environment: Environment;
}

export interface Publication {
  /** Holds the values, and the marks that let a service's own launches build on them. */
  environment: Environment;
  accepted: Bytes[];
  /** Kept from systemd, because one such variable makes systemd drop the whole batch. */
  refused: Bytes[];
  /** To be unset in systemd. D-Bus has no way to unset a variable. */
  gone: Bytes[];
  /** Those of `gone` that have their value from before the load again, which D-Bus can be given. */
  reverted: Bytes[];
}

export type Service = 'systemd' | 'D-Bus';

export interface Delivery {
  reached: Service[];
  /** Where no user manager runs there is nothing to unset, and that is no error. */
  unsetting: 'done' | 'failed' | 'no manager';
}

/** Follows the `publish` setting. Returns the signal that interrupted it, if one did. */
export async function publishForLaunch(context: Context, loaded: Loaded): Promise<number | undefined> {
  const { configuration, environment } = loaded;
  if (!configuration.settings.publish.includes(context.target)) return undefined;
  const publication = planPublication(context, loaded, environment);
  const helpers = new Helpers(context, LAUNCH_LIMIT_MS);
  const delivery = await publish(context, helpers, publication);
  if (delivery && !loaded.hasFailed && isGeneratorBehind(context, configuration))
    await helpers.systemctl(['daemon-reload']);
  const { accepted, refused } = publication;
  context.trace(`published ${accepted.length} variables${refused.length > 0 ? `, but not ${refused.join(', ')}` : ''}`);
  return helpers.interruptedBy;
}

/** `suspects` are further names that systemd may have from older files. */
export function planPublication(
  context: Context,
  loaded: Omit<Loaded, 'environment'>,
  environment: Environment,
  suspects: readonly Bytes[] = [],
): Publication {
  const { given, changes, hasFailed, spared = [] } = loaded;
  const withheld = wouldBlank(context, loaded, environment, suspects);
  const publication: Publication = { environment, accepted: [], refused: [], gone: [], reverted: [] };
  for (const name of [...given.keys()].sort()) {
    const value = environment.get(name);
    if (value !== undefined && !withheld.includes(name))
      publication[systemdAccepts(name, value) ? 'accepted' : 'refused'].push(name);
  }
  // After a failed load, every variable would seem to be gone.
  if (hasFailed) return publication;
  const removed = [...combine(changes, given)].flatMap(([name, value]) => (value === null ? name : []));
  const candidates = new Set([...readPublished(context), ...removed, ...suspects]);
  publication.gone = [...candidates]
    .filter(
      (name) => isIdentifier(name) && ![publication.accepted, withheld, spared].some((names) => names.includes(name)),
    )
    .sort();
  publication.reverted = publication.gone.filter((name) => {
    const value = environment.get(name);
    return !given.has(name) && changes.has(name) && value !== undefined && systemdAccepts(name, value);
  });
  return publication;
}

/** The services may have a good value that the caller never had. */
function wouldBlank(
  context: Context,
  loaded: Omit<Loaded, 'environment'>,
  environment: Environment,
  suspects: readonly Bytes[],
): Bytes[] {
  const names = blankedNames(context, loaded, environment).filter(
    (name) =>
      suspects.includes(name) || readPublished(context).includes(name) || readGenerated(context)?.changes.get(name),
  );
  if (names.length > 0 && !loaded.hasFailed) context.warn(keptLastValues(loaded.configuration, names));
  return names;
}

/** Undefined after a warning that nobody took the values. */
export async function publish(
  context: Context,
  helpers: Helpers,
  publication: Publication,
): Promise<Delivery | undefined> {
  const { accepted, gone, environment } = publication;
  const reached = accepted.length + gone.length > 0 ? await handOver(context, helpers, publication) : [];
  if (!reached) return undefined;
  const hasMarks = environment.has(LOADED);
  const unsetting = gone.length > 0 ? await unset(context, helpers, hasMarks ? gone : [...gone, ...MARKS]) : 'done';
  const remembered = readPublished(context).filter((name) => !gone.includes(name));
  savePublished(context, [...new Set([...accepted, ...remembered, ...(unsetting === 'failed' ? gone : [])])].sort());
  return { reached, unsetting };
}

/** One helper reaches both. Where it fails, or its bus is not systemd's, systemd is told directly. */
async function handOver(
  context: Context,
  helpers: Helpers,
  { accepted, refused, reverted, environment }: Publication,
): Promise<Service[] | undefined> {
  const names = [...accepted, ...reverted, ...MARKS.filter((name) => environment.has(name))];
  const hasManager = isManagerRunning(context);
  if (names.length === 0) return hasManager ? ['systemd'] : [];
  // D-Bus asks only for UTF-8.
  const forBusAlone = refused.filter((name) => decodeUtf8(environment.get(name) ?? '') !== undefined);
  // The helpers find the receivers by the caller's own variables.
  const carrier = context.inherited.with(
    new Map([...names, ...forBusAlone].map((name) => [name, environment.get(name) ?? null])),
  );
  const answer = await helpers.updateBus(carrier, ['--systemd', ...names]);
  const reached: Service[] = 'cause' in answer ? [] : ['D-Bus'];
  const isRefused = 'cause' in answer || answer.output(2).includes('error sending to systemd');
  if (hasManager && (!isRefused || (await importIntoManager(context, helpers, names, carrier))))
    reached.unshift('systemd');
  if (reached.includes('D-Bus') && forBusAlone.length > 0) await helpers.updateBus(carrier, forBusAlone);

  if (helpers.interruptedBy !== undefined) return undefined;
  if ('cause' in answer && (reached.length === 0 || hasSessionBus(context))) {
    const starting = reached.length === 0 ? 'without publishing' : 'with the variables in systemd alone';
    context.warn({ file: DBUS_HELPER, ...answer, starting, fatal: reached.length === 0 });
  } else if (isRefused && !reached.includes('systemd')) {
    context.warn({
      file: DBUS_HELPER,
      cause: 'systemd did not take the update',
      starting: 'with the variables in D-Bus alone',
    });
  }
  return reached.length > 0 ? reached : undefined;
}

/** Whether systemd took them. An old one gets a second batch, without what it refuses. */
async function importIntoManager(
  context: Context,
  helpers: Helpers,
  names: readonly Bytes[],
  carrier: Environment,
): Promise<boolean> {
  if (!('cause' in (await helpers.systemctl(['import-environment', ...names], carrier)))) return true;
  const odd = names.filter((name) => hasControlCharacters(carrier.get(name) ?? ''));
  const rest = names.filter((name) => !odd.includes(name));
  if (odd.length === 0 || rest.length === 0 || !(await importIntoManager(context, helpers, rest, carrier)))
    return false;
  context.warn({ file: listSome(odd), cause: 'this systemd refuses control characters', starting: 'without it there' });
  return true;
}

async function unset(context: Context, helpers: Helpers, names: readonly Bytes[]): Promise<Delivery['unsetting']> {
  const answer = await helpers.systemctl(['unset-environment', ...names]);
  if (!('cause' in answer)) return 'done';
  if (!isManagerRunning(context)) return 'no manager';
  const starting = `with ${listSome(names)} still set in systemd`;
  if (helpers.interruptedBy === undefined) context.warn({ file: SYSTEMCTL, ...answer, starting, fatal: true });
  return 'failed';
}

/** Only a reload takes away what the generator gave. */
function isGeneratorBehind(context: Context, configuration: Configuration): boolean {
  const generated = readGenerated(context);
  return generated !== undefined && !generated.changes.get(LOADED)?.includes(`:${configuration.fingerprint()}:`);
}
