// A startup file can build on a variable that the files give, and cannot overwrite it.

import { type Changes, type Environment, filterChanges } from '../base/environment.ts';
import type { Bytes, Files } from '../base/system.ts';
import { entriesOf, extendsValue, holdsInOrder, isListName, withAdditions, withoutRepeats } from './lists.ts';
import { PROJECT_TOOLS } from './project-tools.ts';
import { findProjects } from './projects.ts';
import { entriesGiven, isRemoval, type RecordedChange, valueBefore } from './recorded-change.ts';

const SIGNS = PROJECT_TOOLS.map(({ sign }) => sign);

/** What the closing line is to defend. A record that was too large has no steps, and leaves only the load's own word. */
export function valuesAtOpening(loaded: Environment, steps: readonly RecordedChange[], given: Changes): Changes {
  const recorded = steps.flatMap((change) => (isRemoval(change) ? [] : change.name));
  const names = [...recorded, ...filterChanges(given, (_, value) => value !== null).keys()];
  // By these it can tell that a startup file has entered or left a project.
  names.push(...SIGNS.filter((sign) => loaded.has(sign)));
  return new Map(names.map((name) => [name, loaded.get(name) ?? null]));
}

/** What the closing line changes in the environment that the startup files have left. */
export function lastWord(files: Files, left: Environment, steps: readonly RecordedChange[], opened: Changes): Changes {
  const values = new Map<Bytes, Bytes | null>();
  const recorded = new Map(steps.map((change) => [change.name, change]));
  toDefend(files, left, steps, opened).forEach((earlier, name) => {
    const current = left.get(name);
    const hasBoth = earlier !== null && current !== undefined;
    values.set(name, hasBoth ? afterStartup(earlier, current, recorded.get(name)) : earlier);
  });
  return left.differences(new Map([...values, ...withoutDoubles(left.with(values), steps)]));
}

/** The lists in which an entry that the files give stands twice, with each such entry in its first place only. */
export function withoutDoubles(environment: Environment, steps: readonly RecordedChange[]): Changes {
  const lists = new Map<Bytes, Bytes>();
  for (const change of steps) {
    const list = environment.get(change.name);
    if (list?.includes(':')) lists.set(change.name, withoutRepeats(list, entriesGiven(change, list)));
  }
  return environment.differences(lists);
}

/** Whether the files add an entry that the list had already, as when Emacs or tmux hands on a PATH without the record. */
export function addsAgain({ name, before, list }: RecordedChange): boolean {
  if (list === undefined || typeof before !== 'string' || !list.includes(before)) return false;
  const added = list.replace(before, '').split(':');
  return added.some((entry) => (entry.startsWith('/') || (entry && isListName(name))) && holdsInOrder(before, entry));
}

/** A startup file may enter or leave a project, as `mise activate` does. */
function toDefend(files: Files, left: Environment, steps: readonly RecordedChange[], opened: Changes): Changes {
  const signs = new Map(SIGNS.map((sign) => [sign, opened.get(sign) ?? null]));
  if (left.differences(signs).size === 0) return opened;
  const then = findProjects(files, left.with(signs), steps).saved;
  const now = findProjects(files, left, steps).saved;
  const unchanged = left.with(new Map([...left.differences(signs).keys()].map((sign) => [sign, null])));
  const held = findProjects(files, unchanged, steps).saved;
  const defended = filterChanges(opened, (name) => !signs.has(name) && (!now.has(name) || held.has(name)));
  for (const [name, saved] of then) if (defended.has(name) && !now.has(name)) defended.set(name, saved);
  return defended;
}

function afterStartup(earlier: Bytes, current: Bytes, change: RecordedChange | undefined): Bytes {
  if (extendsValue(current, earlier) || (earlier === '' && /^[ :]|[ :]$/.test(current))) return current;
  if (change?.list === undefined) return earlier;
  const present = entriesOf(current);
  const old = entriesOf(earlier).filter(Boolean);
  if (!old.some((entry) => present.includes(entry))) return earlier;
  // Version managers take their own entries out of a list, and move others.
  const given = entriesGiven(change, earlier).filter((entry) => old.includes(entry));
  if (given.length > 0 && given.every((entry) => present.includes(entry))) return current;
  // Where the files only add to a list, so does a line that spells it out: its programs are still to be found.
  const before = valueBefore(change, earlier);
  return before && holdsInOrder(change.list, before) ? withAdditions(earlier, earlier, current) : earlier;
}
