// On leaving a project, direnv puts back the values that it saved on entering. After an edit those are outdated.

import type { Environment } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import { digestOf, type RecordedChange, recordChange } from './recorded-change.ts';

const PROJECT = 'DIRENV_DIR';
const UNSET = '';

/** A variable of the earlier load. */
interface Earlier {
  change: RecordedChange;
  origin: Bytes | undefined;
  state: string;
}

/** Inside a project: `recorded`, with a note on each of what direnv may put back. */
export function expectingDirenv(
  inherited: Environment,
  earlier: readonly Earlier[],
  recorded: RecordedChange[],
): RecordedChange[] {
  if (!inherited.has(PROJECT)) return recorded;
  const noted = new Map(recorded.map((change) => [change.name, change]));
  const known = new Set(earlier.map(({ change }) => change.name));
  for (const change of recorded)
    if (!known.has(change.name) && change.before !== undefined) noted.set(change.name, { ...change, outdated: UNSET });
  for (const { change, origin, state } of earlier) {
    const outdated =
      change.outdated ?? (state === 'theirs' ? (change.after ?? (change.list && digestOf(change.list))) : undefined);
    const latest = noted.get(change.name) ?? recordChange(change.name, origin, origin ?? null);
    if (outdated !== undefined) noted.set(change.name, { ...latest, outdated });
  }
  return [...noted.values()];
}

export function hasLeftProject({ outdated }: RecordedChange, environment: Environment): boolean {
  return outdated !== undefined && !environment.has(PROJECT);
}

/** The change as it stands once the project is left: a value that direnv has put back counts as the load's. */
export function afterDirenv(recorded: RecordedChange, environment: Environment): RecordedChange {
  if (!hasLeftProject(recorded, environment)) return recorded;
  const { outdated, ...change } = recorded;
  const current = environment.get(change.name);
  if (current === undefined) return outdated === UNSET ? { name: change.name } : change;
  return digestOf(current) === outdated ? { name: change.name, before: change.before, after: outdated } : change;
}
