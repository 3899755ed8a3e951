import type { Environment } from '../base/environment.ts';
import type { Configuration } from '../config/configuration.ts';
import { isShellName } from '../program/call-history.ts';
import type { Context } from '../report/context.ts';
import { hasLeftProject } from './direnv.ts';
import { ancestorLoad } from './marks.ts';
import type { LoadRecord } from './record.ts';
import { restoredList, wasOverwritten } from './recorded-change.ts';

export const LOGIN = 'XDG_SESSION_ID';

/**
 * What a load does about the one before it. A launch follows the files' `settings`. The generator and some commands
 * act as under `once` whatever the files say. So does the `hook`, which also puts back any entry that a list has lost.
 */
export type LoadMode = 'settings' | 'once' | 'hook';

export function isUnderOnce({ settings }: Configuration, mode: LoadMode): boolean {
  return settings.once || mode !== 'settings';
}

/** A script without `once` builds on what it inherits. */
export function takesBack(configuration: Configuration, mode: LoadMode): boolean {
  return isUnderOnce(configuration, mode) || !configuration.script;
}

/** Whether an ancestor has loaded these files, and what it did still stands. */
export function isLoadedAlready(
  { inherited, target }: Context,
  configuration: Configuration,
  record: LoadRecord | undefined,
  mode: LoadMode,
): boolean {
  if (!isUnderOnce(configuration, mode)) return false;
  if (mode === 'settings' && configuration.settings.publish.includes(target)) return false;
  const ancestor = ancestorLoad(inherited);
  if (ancestor?.fingerprint !== configuration.fingerprint()) return false;
  if (!configuration.treatsAlike(target, ancestor.target)) return false;
  if (!record) return true;
  if (isNewLogin(record, inherited) || wasRolledBack(record, inherited)) return false;
  // People empty PATH for a shell on purpose.
  if (mode === 'settings' && isShellName(target)) return true;
  const lost = mode === 'hook' ? 'any' : 'all';
  return !record.steps.some(
    (change) => change.list !== undefined && wasOverwritten(change, inherited.get(change.name), lost),
  );
}

/** GDM hands the user manager's variables, and with them the last login's record, to the next login. */
export function isNewLogin({ login }: LoadRecord, environment: Environment): boolean {
  return (environment.get(LOGIN) || login) !== login;
}

/** Whether a virtualenv or direnv has put back something from before an edit. */
export function wasRolledBack({ steps }: LoadRecord, environment: Environment): boolean {
  return steps.some(
    (change) =>
      hasLeftProject(change, environment) ||
      (change.saved && restoredList(change, environment.get(change.name)) !== undefined),
  );
}
