// One place makes the ways in alike, so a way may gain what another one had. It may lose nothing, and nothing may be new.
// Each way keeps its own order in a list, though another had a different one: the order decides which program runs.

import type { Variables } from '../../shell/observe/trial.ts';
import { shown } from '../../user/places.ts';
import type { Look } from './ways-in.ts';

export interface Difference {
  /** Empty for an error, and for a way that no longer starts. */
  name: string;
  /** What would have happened, as the end of a sentence. */
  consequence: string;
  /** In a list, the entries at fault, the likeliest first. */
  entries?: string[];
  isOrder?: boolean;
}

export interface Baseline {
  before: Look;
  /** Two looks at one home, which show the values that differ at each start. */
  noise?: [Look, Look];
  bare: Variables;
  /** Values that count as had, though no trial shows them. */
  alsoHad: Variables;
}

export function compare({ before, noise, bare, alsoHad }: Baseline, after: Look): Difference[] {
  const differences: Difference[] = [];
  const all = [...before.ways.values(), alsoHad];
  for (const [way, old] of before.ways) {
    const now = after.ways.get(way);
    if (!now) differences.push({ name: '', consequence: `${way} would not start` });
    for (const name of now ? new Set([...Object.keys(old), ...Object.keys(now)]) : []) {
      const [then, value] = [old[name], now?.[name]];
      if (then === value) continue;
      const had = all.flatMap((each) => each[name] ?? []);
      const isList = /(PATH|DIRS|LIB)$/.test(name) && had.some((each) => each.includes(':'));
      const varying = noise ? varyingIn(noise, name, isList) : [];
      if (isList && value !== undefined)
        differences.push(...compareLists(name, way, [then ?? '', value], had, varying));
      else if (varying.length === 0 && !isGain(then, value, had, bare[name]))
        differences.push({ name, consequence: `${way} would ${value === undefined ? 'lose' : 'get another'} ${name}` });
    }
  }
  for (const [key, line] of after.errors)
    if (!before.errors.has(key)) differences.push({ name: '', consequence: `a shell would say: ${line.trim()}` });
  return differences;
}

/** For a list, the entries that differ at each start. */
function varyingIn([one, other]: [Look, Look], name: string, isList: boolean): string[] {
  return [...one.ways].flatMap(([way, { [name]: value = '' }]) => {
    const again = other.ways.get(way)?.[name] ?? '';
    if (!isList) return value === again ? [] : value;
    return value.split(':').filter((entry) => !again.split(':').includes(entry));
  });
}

/** A variable that it lacked, a value in place of the system's, or its own value without repeated words. */
function isGain(
  old: string | undefined,
  value: string | undefined,
  had: readonly string[],
  system: string | undefined,
): boolean {
  if (value === undefined || !had.includes(value)) return false;
  const words = (text: string): string => [...new Set(text.split(/[:\s]/))].join(' ');
  return old === undefined || old === system || words(old) === words(value);
}

function compareLists(
  name: string,
  way: string,
  values: [string, string],
  had: readonly string[],
  varying: readonly string[],
): Difference[] {
  // Such an entry, as fnm's, differs only in its numbers.
  const shapes = new Set(varying.map(withoutNumbers));
  const counts = (entry: string): boolean => (entry !== '' || name === 'MANPATH') && !shapes.has(withoutNumbers(entry));
  const entriesOf = (list: string): string[] => (list === '' ? [] : list.split(':')).filter(counts);
  const [old, now] = values.map(entriesOf) as [string[], string[]];
  const known = new Set(had.flatMap(entriesOf));
  const found = (entries: string[], verb: string): Difference[] =>
    entries.length > 0
      ? [{ name, entries, consequence: `${name} would ${verb} ${shown(entries[0] || 'an empty entry')} in ${way}` }]
      : [];
  const isDoubled = (list: readonly string[], entry: string): boolean =>
    list.indexOf(entry) !== list.lastIndexOf(entry);

  const unknown = now.filter((entry) => !known.has(entry));
  const kept = [...new Set(now)].filter((entry) => old.includes(entry));
  const swapped = kept.flatMap((first, at) =>
    kept
      .slice(at + 1)
      .filter((second) => old.indexOf(second) < old.indexOf(first))
      .map(
        (second): Difference => ({
          name,
          entries: [second, first],
          isOrder: true,
          consequence: `${shown(first)} would come before ${shown(second)} in ${name}`,
        }),
      ),
  );
  return [
    ...found(
      old.filter((entry) => !now.includes(entry)),
      'lose',
    ),
    ...found(unknown, 'gain'),
    ...found(
      now.filter((entry) => isDoubled(now, entry) && !isDoubled(old, entry)),
      'repeat',
    ),
    ...swapped,
  ];
}

function withoutNumbers(entry: string): string {
  return entry.replace(/\d+/g, '');
}
