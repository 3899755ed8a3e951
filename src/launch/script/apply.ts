import { type Changes, combine, type Environment, filterChanges, NO_CHANGES } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import { extendsValue, isListName } from '../base/values.ts';
import type { Configuration } from '../config/configuration.ts';
import { type EnvFileResult, evaluateEnvFiles } from '../config/env-file.ts';
import { setsByName } from '../config/words.ts';
import type { Context } from '../report/context.ts';
import { runWithCache } from './cache.ts';
import { forgetEntries } from './cache-file.ts';
import type { ScriptResult } from './result.ts';
import { runScript } from './run.ts';

/** `allowed` follows `once` and `cache`; the others run the script, and `renew` also stores the result. */
export type Reuse = 'allowed' | 'renew' | 'never';

export interface Job {
  configuration: Configuration;
  base: Environment;
  reuse: Reuse;
}

export interface Outcome {
  /** From `env` and then envshim.local. */
  fromEnvFile?: EnvFileResult;
  fromScript?: ScriptResult;
  /** Both together: all that the env files assign, and what the script changes. */
  given: Changes;
  /** Left out of `given`, because a command gave nothing for them. They stay as they are. */
  spared?: readonly Bytes[];
  /** A file could not be used, or not to its end. What is missing from `given` is then not known to be gone. */
  hasFailed: boolean;
  /** The script did not end by itself, so another try may go better. */
  isCutShort: boolean;
}

/** Applies the env files, then the script. */
export async function applyFiles(context: Context, job: Job): Promise<Outcome> {
  const fromEnvFile = applyEnvFiles(context, job);
  const assigned = fromEnvFile?.values ?? NO_CHANGES;
  const fromScript = await applyScript(context, job, assigned);
  const ending = fromScript?.outcome ?? 'succeeded';
  return {
    fromEnvFile,
    fromScript,
    given: combine(assigned, fromScript?.changes ?? NO_CHANGES),
    hasFailed: ending !== 'succeeded' || job.configuration.hasUnusableFile || fromEnvFile?.isUnusable === true,
    isCutShort: ending === 'stopped' || ending === 'unusable',
  };
}

function applyEnvFiles(context: Context, { configuration, base }: Job): EnvFileResult | undefined {
  const result = evaluateEnvFiles(context, configuration.envFiles, base);
  if (result) context.trace('applied the env file');
  return result;
}

function applyScript(
  context: Context,
  { configuration, reuse, base: inherited }: Job,
  assigned: Changes,
): Promise<ScriptResult> | undefined {
  const { script, settings } = configuration;
  if (reuse !== 'never' && !configuration.hasUnusableFile && (!script || settings.cache === undefined))
    forgetEntries(context, script?.path);
  if (!script) return undefined;
  const { home } = context.directories;
  const base = inherited.with(assigned);
  const lacksHome = home !== undefined && !base.get('HOME');
  const job = { script, configuration, base: lacksHome ? base.with(new Map([['HOME', home]])) : base };
  const isCached = settings.cache !== undefined && reuse !== 'never';
  const run = (standIn?: Changes): Promise<ScriptResult> => {
    const pending = runScript(context, job, standIn);
    return settings.envWins ? withoutOverruled(pending, assigned) : pending;
  };
  const result = isCached ? runWithCache(context, job, run, reuse === 'renew') : run();
  return lacksHome && setsByName(script.text, 'HOME') ? withHome(result, home) : result;
}

/** Under `env-wins`, the script may extend what the env files assign, and has its way with a list of several folders. */
async function withoutOverruled(pending: Promise<ScriptResult>, assigned: Changes): Promise<ScriptResult> {
  const result = await pending;
  const changes = filterChanges(result.changes, (name, value) => {
    const earlier = assigned.get(name);
    if (earlier === undefined) return true;
    return value !== null && ((isListName(name) && earlier?.includes(':')) || extendsValue(value, earlier ?? ''));
  });
  return { ...result, changes };
}

/** The account's home is lent to the script. The target gets it only from a script that sets it. */
async function withHome(pending: Promise<ScriptResult>, home: Bytes): Promise<ScriptResult> {
  const result = await pending;
  return result.outcome === 'succeeded'
    ? { ...result, changes: combine(new Map([['HOME', home]]), result.changes) }
    : result;
}
