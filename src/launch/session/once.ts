import type { Environment } from '../base/environment.ts';
import { RECORD } from '../base/own-variables.ts';
import type { Bytes } from '../base/system.ts';
import type { Configuration } from '../config/configuration.ts';
import { isShellName } from '../program/call-history.ts';
import type { Context } from '../report/context.ts';
import { ancestorLoad, sessionNames } from './marks.ts';
import { isPinned } from './pinned.ts';
import { wasRolledBack } from './projects.ts';
import type { LoadRecord } from './record.ts';
import { wasOverwritten } from './recorded-change.ts';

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
  context: Context,
  configuration: Configuration,
  record: LoadRecord | undefined,
  mode: LoadMode,
): boolean {
  const { inherited, target } = context;
  if (!isUnderOnce(configuration, mode)) return false;
  if (mode === 'settings' && configuration.settings.publish.includes(target)) return false;
  const ancestor = ancestorLoad(inherited);
  if (ancestor?.fingerprint !== configuration.fingerprint()) return false;
  if (!configuration.treatsAlike(target, ancestor.target)) return false;
  // distrobox drops every value with a space or a quote, and so the record too.
  if (!record) return inherited.has(RECORD) || [...sessionNames(inherited).keys()].every((name) => inherited.has(name));
  if (isNewLogin(record, inherited) || wasRolledBack(record, inherited)) return false;
  // People empty PATH for a shell on purpose.
  if (mode === 'settings' && isShellName(target)) return true;
  const reset = resetLists(inherited, record, mode === 'hook' ? 'any' : 'all');
  return reset.every((name) => mode === 'hook' && isPinned(context, name));
}

/** The lists that the hook leaves as the shell's caller gave them, also after an edit. */
export function pinnedLists(context: Context, record: LoadRecord | undefined, mode: LoadMode): Bytes[] {
  if (mode !== 'hook' || !record || isNewLogin(record, context.inherited)) return [];
  return resetLists(context.inherited, record, 'any').filter((name) => isPinned(context, name));
}

function resetLists(environment: Environment, { steps }: LoadRecord, lost: 'all' | 'any'): Bytes[] {
  return steps
    .filter((change) => change.list !== undefined && wasOverwritten(change, environment.get(change.name), lost))
    .map(({ name }) => name);
}

/** GDM hands the user manager's variables, and with them the last login's record, to the next login. */
export function isNewLogin({ login }: LoadRecord, environment: Environment): boolean {
  return (environment.get(LOGIN) || login) !== login;
}
