import { GRACE_MS, runChild } from '../base/child.ts';
import { type Changes, type Environment, isIdentifier } from '../base/environment.ts';
import { describeErrno, failed } from '../base/errno.ts';
import type { Bytes } from '../base/system.ts';
import type { Configuration } from '../config/configuration.ts';
import { decodeUtf8 } from '../config/text.ts';
import { findProgram } from '../program/search.ts';
import type { Context } from '../report/context.ts';

const HELPER = 'dbus-update-activation-environment';
/** Two seconds in all, with time left to stop a helper that hangs. */
const HELPER_LIMIT_MS = 2000 - GRACE_MS - 100;
const HELPER_OUTPUT_LIMIT = 1024 * 1024;
const NO_BUS_STATUS = 71;

interface Loaded {
  configuration: Configuration;
  given: Changes;
  environment: Environment;
}

export interface Publication {
  accepted: Bytes[];
  /** Left out, because one such variable makes systemd drop the whole batch. */
  refused: Bytes[];
}

/** Follows the `publish` setting. Returns the signal that interrupted it, if one did. */
export async function publishForLaunch(context: Context, loaded: Loaded): Promise<number | undefined> {
  if (!loaded.configuration.settings.publish.includes(context.target)) return undefined;
  const { accepted, refused } = choosePublication(loaded);
  const signal = await publish(context, loaded.environment, accepted);
  context.trace(`published ${accepted.length} variables${refused.length > 0 ? `, but not ${refused.join(', ')}` : ''}`);
  return signal;
}

/** What this load changed, and what an earlier one set: a login shell has often loaded before the compositor. */
export function choosePublication({ given, environment }: Loaded, more: readonly Bytes[] = []): Publication {
  const publication: Publication = { accepted: [], refused: [] };
  for (const name of new Set([...given.keys(), ...more])) {
    const value = environment.get(name);
    if (value !== undefined) publication[systemdAccepts(name, value) ? 'accepted' : 'refused'].push(name);
  }
  return publication;
}

/** systemd wants UTF-8 without noncharacters, and its older versions refuse control characters too. */
export function systemdAccepts(name: Bytes, value: Bytes): boolean {
  if (!isIdentifier(name) || decodeUtf8(value) === undefined) return false;
  return !/[^\t\n -~\x80-\xff]|\xef\xb7[\x90-\xaf]|(\xef|[\xf0-\xf4][\x8f\x9f\xaf\xbf])\xbf[\xbe\xbf]/.test(value);
}

/** Hands variables to D-Bus and systemd by name; the helper takes the values from its environment. */
export async function publish(
  context: Context,
  environment: Environment,
  names: readonly Bytes[],
): Promise<number | undefined> {
  if (names.length === 0) return undefined;
  const { system } = context;
  const warn = (cause: string, remedy?: string): undefined => {
    context.warn({ file: HELPER, cause, starting: 'without publishing', fatal: true, ...(remedy && { remedy }) });
  };
  const path = findProgram(system.files, HELPER, context.inherited.get('PATH'));
  if (!path) return warn('not on PATH', 'install D-Bus');

  // Its messages are kept from stderr, because they can quote a value.
  const outputLimits = new Map([1, 2].map((descriptor) => [descriptor, HELPER_OUTPUT_LIMIT]));
  const request = {
    path,
    argv: [path, '--systemd', ...names],
    environment: environment.entries,
    inputs: new Map([[0, '']]),
    outputLimits,
  };
  const result = await runChild(system, request, { deadline: system.now() + HELPER_LIMIT_MS });
  if (failed(result)) return warn(`cannot be run: ${describeErrno(result)}`);

  const { ending } = result;
  if (ending.kind === 'interrupted') return ending.signal;
  if (ending.kind !== 'exited')
    return warn(ending.kind === 'timed out' ? 'no answer within 2s' : 'did not end normally');
  if (ending.status === NO_BUS_STATUS)
    return warn('cannot reach the session bus', 'start the session with one, as dbus-run-session does');
  if (ending.status !== 0) return warn(`failed with status ${ending.status}`);
  if (result.output(2).includes('error sending to systemd')) {
    context.warn({
      file: HELPER,
      cause: 'systemd did not take the update',
      starting: 'with the variables in D-Bus alone',
    });
  }
  return undefined;
}
