// What an edit may change in a desktop that is running already.

import { type Changes, combine, type Environment, filterChanges } from '../base/environment.ts';
import { join } from '../base/paths.ts';
import { firstTarget, pathEntries } from '../program/search.ts';
import type { Context } from '../report/context.ts';

/** At a login these are set after the files, and so win. */
export const SET_BY_DESKTOP = [
  'WAYLAND_DISPLAY',
  'DISPLAY',
  'SWAYSOCK',
  'I3SOCK',
  'XDG_ACTIVATION_TOKEN',
  'DESKTOP_STARTUP_ID',
];

interface Loaded {
  hasFailed: boolean;
  changes: Changes;
  marks: Changes;
  environment: Environment;
}

/** The context has the desktop's own variables. Undefined if it is to keep the last good values. */
export function changesForDesktop(context: Context, loaded: Loaded): Changes | undefined {
  if (loaded.hasFailed || wouldLockOut(context, loaded.environment)) return undefined;
  const changes = filterChanges(
    loaded.changes,
    (name) => !(SET_BY_DESKTOP.includes(name) && context.inherited.has(name)),
  );
  return combine(changes, loaded.marks);
}

/** On a PATH without the system's programs, the key that opens a terminal would find none. */
export function wouldLockOut(context: Context, edited: Environment): boolean {
  const { inherited, directories, warn } = context;
  if (findsShell(context, edited) || !findsShell(context, inherited)) return false;
  warn({
    file: directories.config ?? '',
    cause: "the new PATH lacks the system's programs",
    starting: 'with the last good values',
    remedy: 'end it in :$PATH',
  });
  return true;
}

export function findsShell({ system }: Context, environment: Environment): boolean {
  const candidates = pathEntries(environment.get('PATH')).map((folder) => join(folder, 'sh'));
  return firstTarget(system.files, candidates) !== undefined;
}
