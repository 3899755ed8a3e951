import { type Changes, combine, filterChanges, isIdentifier } from '../launch/base/environment.ts';
import { isReserved } from '../launch/base/own-variables.ts';
import type { Loaded } from '../launch/load.ts';
import type { Context } from '../launch/report/context.ts';
import { applyFiles } from '../launch/script/apply.ts';
import { lastingNames } from '../launch/session/agents.ts';
import { readShellFile } from '../shell/files.ts';
import { namesGiven, scriptOf, watchedPaths } from './setting-lines.ts';

/**
 * All that the files give. A load sees only what a script changes, not a value that the caller had already.
 * Where the text suggests one, a second run without that variable tells.
 */
export async function allGiven(context: Context, { configuration, base, given, hasFailed }: Loaded): Promise<Changes> {
  const files = [scriptOf(configuration), ...watchedPaths(context, configuration).map((path) => readShellFile(path))];
  const isSuggested = (name: string): boolean => files.some((file) => namesGiven(file).has(name));
  // Without these the script could not run, or would start an agent again.
  const needed = [
    'HOME',
    'PATH',
    ...lastingNames(context.system.files, base, base.names(), configuration.settings.keep),
  ];
  const suspects = base
    .names()
    .filter((name) => !given.has(name) && isIdentifier(name) && !isReserved(name) && !needed.includes(name))
    .filter(isSuggested);
  if (suspects.length === 0 || hasFailed || !configuration.script) return given;

  const without = base.with(new Map(suspects.map((name) => [name, null])));
  const probe = await applyFiles({ ...context, warn: () => {} }, { configuration, base: without, reuse: 'never' });
  return combine(
    filterChanges(probe.given, (name, value) => suspects.includes(name) && value === base.get(name)),
    given,
  );
}

/** Whether the variable is there only because an earlier load gave it, from a line that counts no longer. */
export function outlivesItsLine(
  { configuration, earlierVariables, fromEnvFile, fromScript }: Loaded,
  name: string,
): boolean {
  const variable = earlierVariables.find(({ change }) => change.name === name);
  if (!variable || fromEnvFile?.values.has(name) || fromScript?.changes.has(name)) return false;
  // A script may pass over a variable because it is there, so its silence proves nothing.
  const script = scriptOf(configuration);
  return !script || !(variable.change.byScript || namesGiven(script).has(name));
}

/** A variable that this load did not give, and did not take back either. */
export interface Kept {
  reason: string;
  isDeleted: boolean;
}

/** `loaded` must have acted as under `once`; any other load may take nothing back. */
export function keptFromEarlier(loaded: Loaded, name: string): Kept | undefined {
  const { configuration, earlierVariables, fromEnvFile, fromScript, hasFailed } = loaded;
  const variable = earlierVariables.find(({ change }) => change.name === name);
  const isInFiles =
    fromEnvFile?.values.has(name) || fromEnvFile?.faultyNames.includes(name) || fromScript?.changes.has(name);
  if (!variable?.lasts || variable.current === undefined || hasFailed || isInFiles) return undefined;
  return {
    reason: configuration.settings.keep.includes(name)
      ? 'the "keep" setting names it'
      : 'it leads to a socket or its agent',
    isDeleted: outlivesItsLine(loaded, name),
  };
}
