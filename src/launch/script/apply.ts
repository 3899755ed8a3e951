import { type Changes, combine, type Environment, NO_CHANGES } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import type { Configuration } from '../config/configuration.ts';
import { type EnvFileResult, evaluateEnvFile } from '../config/env-file.ts';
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
  fromEnvFile?: EnvFileResult;
  fromScript?: ScriptResult;
  /** Both together: all that the env file assigns, and what the script changes. */
  given: Changes;
  /** A file could not be used, or not to its end. What is missing from `given` is then not known to be gone. */
  hasFailed: boolean;
  /** The script did not end by itself, so another try may go better. */
  isCutShort: boolean;
}

/** Applies the env file, then the script. */
export async function applyFiles(context: Context, job: Job): Promise<Outcome> {
  const fromEnvFile = applyEnvFile(context, job);
  const assigned = fromEnvFile?.values ?? NO_CHANGES;
  const fromScript = await applyScript(context, job, job.base.with(assigned));
  const ending = fromScript?.outcome ?? 'succeeded';
  return {
    fromEnvFile,
    fromScript,
    given: combine(assigned, fromScript?.changes ?? NO_CHANGES),
    hasFailed: ending !== 'succeeded' || job.configuration.hasUnusableFile || fromEnvFile?.isUnusable === true,
    isCutShort: ending === 'stopped' || ending === 'unusable',
  };
}

function applyEnvFile(context: Context, { configuration: { envFile }, base }: Job): EnvFileResult | undefined {
  if (!envFile) return undefined;
  const result = evaluateEnvFile(context, envFile, base);
  context.trace('applied the env file');
  return result;
}

function applyScript(
  context: Context,
  { configuration, reuse }: Job,
  base: Environment,
): Promise<ScriptResult> | undefined {
  const { script, settings } = configuration;
  if (reuse !== 'never' && !configuration.hasUnusableFile && (!script || settings.cache === undefined))
    forgetEntries(context, script?.path);
  if (!script) return undefined;
  const { home } = context.directories;
  const lacksHome = home !== undefined && !base.get('HOME');
  const job = { script, configuration, base: lacksHome ? base.with(new Map([['HOME', home]])) : base };
  const isCached = settings.cache !== undefined && reuse !== 'never';
  const result = isCached ? runWithCache(context, job, reuse === 'renew') : runScript(context, job);
  return lacksHome && setsByName(script.text, 'HOME') ? withHome(result, home) : result;
}

/** The account's home is lent to the script. The target gets it only from a script that sets it. */
async function withHome(pending: Promise<ScriptResult>, home: Bytes): Promise<ScriptResult> {
  const result = await pending;
  return result.outcome === 'succeeded'
    ? { ...result, changes: combine(new Map([['HOME', home]]), result.changes) }
    : result;
}
