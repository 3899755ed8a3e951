// A shell's list of its exports mostly repeats what it inherited. Only the rest is worth parsing.

import { nameOf } from './entries.ts';
import type { Bytes } from './system.ts';

/** A line is `before`, a name, `between`, its value and `after`, unless the value has one of the `escaped` characters. */
export type Spelling = readonly [before: Bytes, between: Bytes, after: Bytes, escaped: Bytes];

/** The lines that repeat no entry, each with its separator, and the names whose entries no line repeats. */
export type Unmatched = [lines: Bytes, names: Bytes[]];

/** Of two entries with one name, the first counts. Whatever follows the last separator is left out. */
export let matchListing = portableMatch;

/** For a host that gets the same results faster. */
export function speedUpMatching(faster: typeof portableMatch): void {
  matchListing = faster;
}

function portableMatch(listing: Bytes, separator: Bytes, spelling: Spelling, entries: readonly Bytes[]): Unmatched {
  const [before, between, after, escaped] = spelling;
  const names = new Set<Bytes>();
  const expected = new Map<Bytes, Bytes>();
  for (const entry of entries) {
    const name = nameOf(entry);
    if (name === '' || names.has(name)) continue;
    names.add(name);
    const value = entry.slice(name.length + 1);
    if (![...escaped].some((character) => value.includes(character)))
      expected.set(before + name + between + value + after, name);
  }
  const lines = listing.split(separator).slice(0, -1);
  const unmatched = lines.filter((line) => !names.delete(expected.get(line) ?? ''));
  return [unmatched.map((line) => line + separator).join(''), [...names]];
}
