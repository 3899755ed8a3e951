import { type Changes, combine, type Environment, NO_CHANGES } from './base/environment.ts';
import { isSwitchedOn, LOADING, TARGET } from './base/own-variables.ts';
import type { Bytes } from './base/system.ts';
import { Configuration } from './config/configuration.ts';
import { type EnvFileResult, evaluateEnvFile } from './config/env-file.ts';
import type { Context } from './report/context.ts';
import { runWithCache } from './script/cache.ts';
import { isInsideScript } from './script/exemption.ts';
import type { ScriptResult } from './script/result.ts';
import { runScript } from './script/run.ts';
import { isLoadedAlready, sessionMarks } from './session/marks.ts';

const WITHOUT_SCRIPT_VARIABLES: Changes = new Map([
  [TARGET, null],
  [LOADING, null],
]);

export interface LoadOptions {
  /** `allowed` follows `once` and `cache`; the others run the script, and `renew` also stores the result. */
  reuse: 'allowed' | 'renew' | 'never';
  /** A draft to try in place of the user's script. */
  scriptPath?: Bytes;
}

export interface Loaded {
  configuration: Configuration;
  fromEnvFile?: EnvFileResult;
  fromScript?: ScriptResult;
  /** Both together, relative to the inherited environment. */
  changes: Changes;
  /** What the target gets: the changes, and envshim's own marks. */
  environment: Environment;
  /** The signal that stopped the script, which the caller now has to answer. */
  interruptedBy?: number;
}

/** Why a launch goes straight to its target, if it does. */
export function reasonNotToLoad(context: Context): string | undefined {
  if (isSwitchedOn(context.inherited, 'ENVSHIM_DISABLE')) return 'ENVSHIM_DISABLE is set';
  return isInsideScript(context) ? 'the script is being loaded already' : undefined;
}

/** Applies the env file, then the script. Problems go to the context; there is always a result. */
export async function load(context: Context, { reuse, scriptPath }: LoadOptions): Promise<Loaded> {
  const { inherited } = context;
  const configuration = new Configuration(context, scriptPath);
  context.trace('read the configuration');
  if (!needsLoading(context, configuration, reuse)) return leaveAsItIs(context, configuration);

  const fromEnvFile = applyEnvFile(context, configuration);
  const envFileChanges = fromEnvFile?.changes ?? NO_CHANGES;
  const fromScript = await applyScript(context, configuration, inherited.with(envFileChanges), reuse);
  const changes = inherited.differences(combine(envFileChanges, fromScript?.changes ?? NO_CHANGES));
  const marks = sessionMarks(context, configuration, changes, isComplete(fromScript));
  const environment = inherited.with(changes).with(marks).with(WITHOUT_SCRIPT_VARIABLES);
  return { configuration, fromEnvFile, fromScript, changes, environment, interruptedBy: fromScript?.interruptedBy };
}

function needsLoading(context: Context, configuration: Configuration, reuse: LoadOptions['reuse']): boolean {
  if (!configuration.envFile && !configuration.script) return false;
  if (reuse !== 'allowed' || !isLoadedAlready(context, configuration)) return true;
  context.trace('not loading: an ancestor loaded the same files');
  return false;
}

function leaveAsItIs({ inherited }: Context, configuration: Configuration): Loaded {
  return { configuration, changes: NO_CHANGES, environment: inherited.with(WITHOUT_SCRIPT_VARIABLES) };
}

function applyEnvFile(context: Context, { envFile }: Configuration): EnvFileResult | undefined {
  if (!envFile) return undefined;
  const result = evaluateEnvFile(context, envFile);
  context.trace('applied the env file');
  return result;
}

function applyScript(
  context: Context,
  configuration: Configuration,
  base: Environment,
  reuse: LoadOptions['reuse'],
): Promise<ScriptResult> | undefined {
  const { script, settings } = configuration;
  if (!script) return undefined;
  const job = { script, configuration, base };
  const isCached = settings.cache !== undefined && reuse !== 'never';
  return isCached ? runWithCache(context, job, reuse === 'renew') : runScript(context, job);
}

function isComplete(result: ScriptResult | undefined): boolean {
  return !result || result.outcome === 'succeeded' || result.outcome === 'failed';
}
