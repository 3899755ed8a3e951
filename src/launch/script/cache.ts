import { digest } from '../base/digest.ts';
import { type Changes, combine, type Environment, filterChanges, NO_CHANGES } from '../base/environment.ts';
import { failed } from '../base/errno.ts';
import { isReserved, TARGET } from '../base/own-variables.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import { type CacheEntry, readEntries, writeEntries } from './cache-file.ts';
import type { ScriptJob } from './preparation.ts';
import type { ScriptResult } from './result.ts';
import { keptLastValues, leftBySilentCommands, mayHaveLost } from './silent-commands.ts';

const MOST_ENTRIES = 8;
const MOST_OF_OTHER_MACHINES = 64;
const ANYWHERE = '';

/** Follows the `cache` setting: a fresh entry stands in for the script, and an expired one for a script that hangs. */
export async function runWithCache(
  context: Context,
  job: ScriptJob,
  run: (standIn?: Changes) => Promise<ScriptResult>,
  renew: boolean,
): Promise<ScriptResult> {
  const fingerprint = job.configuration.fingerprint();
  const machine = currentMachine(context);
  const stored = readEntries(context, job.script.path);
  const all = stored.filter((entry) => (entry.machine ?? machine) === machine);
  const entries = all.filter((entry) => entry.fingerprint === fingerprint);
  const match = entries.find((entry) => holds(entry, context, job));
  const cached = match && new Map(match.changes);
  const age = Date.now() - (match?.stored ?? 0);
  if (cached && !renew && age >= 0 && age < (job.configuration.settings.cache ?? 0)) {
    context.trace('used the cached result');
    return { outcome: 'succeeded', changes: cached };
  }

  const result = await run(cached);
  const last = match ?? all.find((entry) => entry.fingerprint !== fingerprint && isForHere(entry, context, job));
  const spared = last ? goodValuesAtStake(context, job, new Map(last.changes), result.changes) : NO_CHANGES;
  if (spared.size > 0) {
    // Nothing is stored, so the good values stay, and the next launch tries again.
    if (result.outcome === 'succeeded') context.warn(keptLastValues(job.configuration, [...spared.keys()]));
    return { ...result, changes: combine(result.changes, spared) };
  }
  if (result.outcome === 'succeeded') {
    const entry = { ...createEntry(context, job, result.changes), machine };
    const others = entries.filter((other) => !holds(other, context, job) || isConfirmedBy(entry, other));
    const foreign = stored.filter((other) => !all.includes(other) && mayServe(other, job));
    const kept = [...withinLimit([entry, ...others]), ...foreign.slice(0, MOST_OF_OTHER_MACHINES)];
    writeEntries(context, job.script.path, kept);
    context.trace('stored the result');
  }
  return result;
}

function goodValuesAtStake(
  context: Context,
  { configuration, base }: ScriptJob,
  last: Changes,
  fresh: Changes,
): Changes {
  const suspects = filterChanges(fresh, (name, value) => mayHaveLost(name, value, last.get(name)));
  const lost = leftBySilentCommands(context, configuration, base.with(fresh), [...suspects.keys()]);
  return filterChanges(last, (name) => lost.includes(name));
}

/** A result made in a project need not cost other launches theirs, if it is the same. */
function isConfirmedBy(entry: CacheEntry, other: CacheEntry): boolean {
  return (
    entry.place !== other.place &&
    other.place === ANYWHERE &&
    JSON.stringify(entry.changes) === JSON.stringify(other.changes)
  );
}

/** The oldest entry for a single place goes first. */
function withinLimit(entries: CacheEntry[]): CacheEntry[] {
  if (entries.length <= MOST_ENTRIES) return entries;
  const spare = entries.slice(1).findLast(({ place }) => place !== ANYWHERE);
  return entries.filter((entry) => entry !== spare).slice(0, MOST_ENTRIES);
}

/** Clones share an id, and machines that nobody has named share a name. */
function currentMachine({ system }: Context): Bytes {
  const id = system.files.read('/etc/machine-id', 256);
  return `${system.hostName()} ${failed(id) ? '' : id.bytes.trim()}`;
}

/** Another machine's fingerprint may differ from ours without an edit, by a watched file. */
function mayServe({ fingerprint, stored }: CacheEntry, { configuration }: ScriptJob): boolean {
  return fingerprint === configuration.fingerprint() || Date.now() - stored < (configuration.settings.cache ?? 0);
}

/** A script may read the working directory, as version managers do. Logins and services start in the home or the root. */
function currentPlace({ system, directories: { home } }: Context): Bytes {
  const [here, ...usual] = ['.', '/', home ?? '/'].map((path) => {
    const info = system.files.stat(path);
    return failed(info) ? undefined : info.id;
  });
  if (here !== undefined && usual.includes(here)) return ANYWHERE;
  // A new folder may get a deleted one's inode.
  return `${here} ${system.workingDirectory()}`;
}

function createEntry(context: Context, { configuration, base }: ScriptJob, changes: Changes): CacheEntry {
  // A script uses HOME without naming it, in every `~`.
  const inputs = [
    ...new Set([
      'HOME',
      ...changes.keys(),
      ...base.names().filter((name) => isInput(name) && configuration.mentions(name)),
    ]),
  ];
  return {
    fingerprint: configuration.fingerprint(),
    target: context.target,
    stored: Date.now(),
    place: currentPlace(context),
    outline: base.outline(),
    inputs,
    inputDigest: digestOf(base, inputs),
    changes: [...changes],
  };
}

function isForHere(entry: CacheEntry, context: Context, { configuration }: ScriptJob): boolean {
  if (entry.place !== ANYWHERE && entry.place !== currentPlace(context)) return false;
  return configuration.treatsAlike(context.target, entry.target);
}

function holds(entry: CacheEntry, context: Context, job: ScriptJob): boolean {
  const { configuration, base } = job;
  if (!isForHere(entry, context, job)) return false;
  if (digestOf(base, entry.inputs) !== entry.inputDigest) return false;
  if (entry.outline === base.outline()) return true;
  const namesThen = entry.outline.split('=').filter((name) => name !== '');
  if (!namesThen.every((name) => isReserved(name) || base.has(name))) return false;
  // A name that the files mention may have been absent then, and be here now.
  const known = new Set([...namesThen, ...entry.inputs]);
  return base.names().every((name) => known.has(name) || !isInput(name) || !configuration.mentions(name));
}

/** The script never sees an inherited ENVSHIM_TARGET, and `_` stands in many a script as a dummy. */
function isInput(name: Bytes): boolean {
  return name !== TARGET && name !== '_';
}

function digestOf(environment: Environment, names: readonly Bytes[]): string {
  return digest(names.map((name) => (environment.has(name) ? `=${environment.get(name)}` : '')).join('\0'));
}
