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
  fromEnvFile: EnvFileResult | undefined;
  fromScript: ScriptResult | undefined;
  /** Both together, relative to the inherited environment. */
  changes: Changes;
  /** What the target gets: the changes, and envshim's own marks. */
  environment: Environment;
  /** The signal that stopped the script, which the caller now has to answer. */
  interruptedBy: number | undefined;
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
  const skipped = reuse === 'allowed' && isLoadedAlready(context, configuration);
  if (skipped) context.trace('not loading: an ancestor loaded the same files');
  const { envFile, script } = skipped ? { envFile: undefined, script: undefined } : configuration;

  const fromEnvFile = envFile && evaluateEnvFile(context, envFile);
  if (fromEnvFile) context.trace('applied the env file');
  const job = script && { script, configuration, base: inherited.with(fromEnvFile?.changes ?? NO_CHANGES) };
  const cached = configuration.settings.cache !== undefined && reuse !== 'never';
  const fromScript = job && (await (cached ? runWithCache(context, job, reuse === 'renew') : runScript(context, job)));

  const changes = inherited.differences(combine(fromEnvFile?.changes ?? NO_CHANGES, fromScript?.changes ?? NO_CHANGES));
  const complete = !fromScript || fromScript.outcome === 'succeeded' || fromScript.outcome === 'failed';
  const marks = envFile || script ? sessionMarks(context, configuration, changes, complete) : NO_CHANGES;
  const environment = inherited.with(changes).with(marks).with(WITHOUT_SCRIPT_VARIABLES);
  return { configuration, fromEnvFile, fromScript, changes, environment, interruptedBy: fromScript?.interruptedBy };
}
