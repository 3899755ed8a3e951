import { type Environment, isVariableName } from './base/environment.ts';
import type { Bytes, LauncherSystem } from './base/system.ts';
import { isListName } from './base/values.ts';
import { Configuration } from './config/configuration.ts';
import { evaluateEnvFiles } from './config/env-file.ts';
import { OWN_NAME } from './program/launcher-file.ts';
import { type Context, type LaunchContext, withoutRepeats } from './report/context.ts';
import { createLaunchContext } from './report/to-stderr.ts';
import type { Outcome } from './script/apply.ts';
import { isInsideScript } from './script/exemption.ts';
import { lastingNames } from './session/agents.ts';
import { sparingGoodValues } from './session/last-good.ts';
import { hasLoaded } from './session/marks.ts';
import { isNewLogin } from './session/once.ts';
import { type LoadRecord, readRecord } from './session/record.ts';
import { gave } from './session/recorded-change.ts';
import { takeBack } from './session/take-back.ts';
import { applyForTargets, findTargets } from './session/targets.ts';

const BARE_PATH = '/usr/bin:/bin';

/** Null or undefined if the files give no value. */
type Answer = Bytes | null | undefined;

/** The name that is asked for. `get --help` and wrong usage are left to the command line. */
export function identifyGet([, command, name = '', ...rest]: readonly Bytes[]): Bytes | undefined {
  return command === 'get' && rest.length === 0 && isVariableName(name) ? name : undefined;
}

/** Prints the value that the files give, whatever the caller has. */
export async function serveGet(system: LauncherSystem, inherited: Environment, name: Bytes): Promise<number> {
  const context = withoutRepeats(createLaunchContext(system, inherited, '', 'starts nothing'));
  const value = await givenValue({ ...context, system }, name);
  if (typeof value === 'string') system.writeStdout(`${value}\n`);
  else system.writeStderr(`${OWN_NAME}: the files give no value for ${name}\n`);
  return typeof value === 'string' ? 0 : 1;
}

async function givenValue(context: LaunchContext, name: Bytes): Promise<Answer> {
  const configuration = new Configuration(context);
  if (isInsideScript(context)) return valueInEnvFiles(context, configuration, name);
  const record = readRecord(context);
  return (
    (record && valueUnderOnce(context, configuration, record, name)) ??
    valueOfLoad(context, configuration, record, name)
  );
}

/** What the session's load gave, if that still holds and can be had without the script. */
function valueUnderOnce(context: Context, configuration: Configuration, record: LoadRecord, name: Bytes): Answer {
  const { inherited } = context;
  const change = record.steps.find((step) => step.name === name);
  const isCurrent = hasLoaded(inherited, configuration.fingerprint());
  if (!change || !configuration.settings.once || !isCurrent || isNewLogin(record, inherited)) return undefined;
  if (isListName(name) && change.list !== undefined) return change.list;
  // The files may have built on what was there before them.
  const present = change.before === undefined ? (change.list ?? inherited.get(name)) : undefined;
  const candidates = [present, valueInEnvFiles({ ...context, warn: () => {} }, configuration, name)];
  return candidates.find((value) => typeof value === 'string' && gave(change, value));
}

function valueInEnvFiles(context: Context, { envFiles }: Configuration, name: Bytes): Answer {
  const base = isListName(name) ? context.inherited : withValue(context.inherited, name, null);
  return evaluateEnvFiles(context, envFiles, base)?.values.get(name);
}

/** A load sees only what a script changes, so the files start without the caller's value wherever they can. */
async function valueOfLoad(
  context: LaunchContext,
  configuration: Configuration,
  record: LoadRecord | undefined,
  name: Bytes,
): Promise<Answer> {
  const { base, earlierVariables } = takeBack(context, configuration, record, 'once');
  const apply = async (start: Environment): Promise<Outcome> => {
    const job = { configuration, base: start, reuse: 'allowed' } as const;
    const outcome = await applyForTargets(context, job, findTargets(context, configuration, record, 'once'));
    const signal = outcome.fromScript?.interruptedBy;
    if (signal !== undefined) context.system.endBySignal(signal);
    return sparingGoodValues(context, job, outcome);
  };
  const present = base.get(name);
  // Without its address, the script would start an agent again.
  const lasts = lastingNames(context.system.files, base, base.names(), configuration.settings.keep).includes(name);
  const isNeeded = lasts || name === 'HOME' || isListName(name);

  const { given, spared, hasFailed } = await apply(isNeeded ? base : withValue(base, name, null));
  if (given.has(name)) return given.get(name);
  const earlier = earlierVariables.find(({ change }) => change.name === name);
  if (spared?.includes(name) || hasFailed) return earlier?.state === 'untouched' ? earlier.current : undefined;
  if (lasts) return earlier || configuration.mentions(name) ? present : undefined;
  if (!isListName(name) || present === undefined || !configuration.script) return undefined;
  // A script may have left a list alone because its entries were there.
  return (await apply(withValue(base, name, name === 'PATH' ? BARE_PATH : null))).given.has(name) ? present : undefined;
}

function withValue(environment: Environment, name: Bytes, value: Bytes | null): Environment {
  return environment.with(environment.differences(new Map([[name, value]])));
}
