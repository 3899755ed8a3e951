import { digest } from '../base/digest.ts';
import type { Changes, Environment } from '../base/environment.ts';
import { isReserved, TARGET } from '../base/own-variables.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import { type CacheEntry, readEntries, writeEntries } from './cache-file.ts';
import type { ScriptJob } from './preparation.ts';
import type { ScriptResult } from './result.ts';
import { runScript } from './run.ts';

const MOST_ENTRIES = 8;

/** Follows the `cache` setting: a fresh entry stands in for the script, and an expired one for a script that hangs. */
export async function runWithCache(context: Context, job: ScriptJob, renew: boolean): Promise<ScriptResult> {
  const fingerprint = job.configuration.fingerprint();
  const entries = readEntries(context, job.script.path).filter((entry) => entry.fingerprint === fingerprint);
  const match = entries.find((entry) => holds(entry, context, job));
  const cached = match && new Map(match.changes);
  const age = Date.now() - (match?.stored ?? 0);
  if (cached && !renew && age >= 0 && age < (job.configuration.settings.cache ?? 0)) {
    context.trace('used the cached result');
    return { outcome: 'succeeded', changes: cached };
  }

  const result = await runScript(context, job, cached);
  if (result.outcome === 'succeeded') {
    const others = entries.filter((entry) => !holds(entry, context, job));
    writeEntries(
      context,
      job.script.path,
      [createEntry(context, job, result.changes), ...others].slice(0, MOST_ENTRIES),
    );
    context.trace('stored the result');
  }
  return result;
}

function createEntry({ target }: Context, { configuration, base }: ScriptJob, changes: Changes): CacheEntry {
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
    target,
    stored: Date.now(),
    outline: base.outline(),
    inputs,
    inputDigest: digestOf(base, inputs),
    changes: [...changes],
  };
}

function holds(entry: CacheEntry, { target }: Context, { configuration, base }: ScriptJob): boolean {
  if (!configuration.treatsAlike(target, entry.target)) return false;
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
