import { type Entries, nameOf } from './entries.ts';
import type { Bytes } from './system.ts';

/** A change to an environment: new values by name, and `null` for a removal. */
export type Changes = ReadonlyMap<Bytes, Bytes | null>;

export const NO_CHANGES: Changes = new Map();

/** The kernel's MAX_ARG_STRLEN, which counts the name, the `=` and the closing NUL too. */
export const VARIABLE_LIMIT = 128 * 1024;

/** An entry's closing NUL, and the pointer to it. */
const ENTRY_OVERHEAD = 9;

export function isVariableName(name: Bytes): boolean {
  return /^[A-Za-z_][\w.-]*$/.test(name);
}

/** The narrower kind of name that shells and systemd can hold. */
export function isIdentifier(name: Bytes): boolean {
  return /^[A-Za-z_]\w*$/.test(name);
}

export function fitsKernel(name: Bytes, value: Bytes): boolean {
  return name.length + value.length + 2 <= VARIABLE_LIMIT;
}

/** An environment that never changes: inherited entries, passed on as they came, and changes laid over them. */
export class Environment {
  private readonly inherited: Entries;
  private readonly changes: Changes;

  constructor(inherited: Entries, changes = NO_CHANGES) {
    this.inherited = inherited;
    this.changes = changes;
  }

  get entries(): readonly Bytes[] {
    const { inherited, changes } = this;
    const entries = inherited.all.slice();
    let needsSweep = false;
    changes.forEach((value, name) => {
      const position = inherited.positionOf(name);
      if (position >= 0) needsSweep ||= value === null || inherited.mayRepeat(name, position);
      if (value !== null) entries[position < 0 ? entries.length : position] = `${name}=${value}`;
    });
    return needsSweep ? entries.filter((entry) => survives(entry, changes)) : entries;
  }

  /** Visits each variable's `NAME=value` entry, in no particular order. */
  forEach(visit: (entry: Bytes, name: Bytes) => void): void {
    const {
      inherited: { all },
      changes,
    } = this;
    const unchanged = changes.size === 0;
    this.inherited.positions().forEach((position, name) => {
      if (unchanged || !changes.has(name)) visit(all[position] as Bytes, name);
    });
    changes.forEach((value, name) => {
      if (value !== null) visit(`${name}=${value}`, name);
    });
  }

  names(): Bytes[] {
    const names: Bytes[] = [];
    this.forEach((_, name) => void names.push(name));
    return names;
  }

  /** Equal for two environments that have the same names in the same order, and quick to get. */
  outline(): Bytes {
    const { inherited, changes } = this;
    const hasRemovals = [...changes.values()].includes(null);
    return hasRemovals ? this.names().join('=') : `${inherited.passes.names()}==${[...changes.keys()].join('=')}`;
  }

  /** Quick to get, and never less than `size`: a replaced entry counts too. */
  sizeAtMost(): number {
    const { all, passes } = this.inherited;
    let size = passes.totalLength() + all.length * ENTRY_OVERHEAD;
    this.changes.forEach((value, name) => {
      size += name.length + 1 + (value?.length ?? 0) + ENTRY_OVERHEAD;
    });
    return size;
  }

  /** The bytes that `execve` counts. */
  size(): number {
    return this.entries.reduce((size, entry) => size + entry.length + ENTRY_OVERHEAD, 0);
  }

  /** Also true for an inherited entry that is no `NAME=value`. */
  hasEntry(entry: Bytes): boolean {
    return this.inherited.all.includes(entry);
  }

  has(name: Bytes): boolean {
    return this.get(name) !== undefined;
  }

  get(name: Bytes): Bytes | undefined {
    const changed = this.changes.get(name);
    if (changed !== undefined) return changed ?? undefined;
    const position = this.inherited.positionOf(name);
    return position < 0 ? undefined : this.inherited.all[position]?.slice(name.length + 1);
  }

  with(changes: Changes): Environment {
    return changes.size === 0 ? this : new Environment(this.inherited, combine(this.changes, changes));
  }

  /** The part of `changes` that would make a difference here. */
  differences(changes: Changes): Changes {
    return filterChanges(changes, (name, value) => value !== (this.get(name) ?? null));
  }
}

/** One change after the other. */
export function combine(first: Changes, second: Changes): Changes {
  if (first.size === 0) return second;
  const both = new Map<Bytes, Bytes | null>();
  const add = (value: Bytes | null, name: Bytes): void => void both.set(name, value);
  first.forEach(add);
  second.forEach(add);
  return both;
}

export function filterChanges(
  changes: Changes,
  keep: (name: Bytes, value: Bytes | null) => boolean,
): Map<Bytes, Bytes | null> {
  const kept = new Map<Bytes, Bytes | null>();
  changes.forEach((value, name) => {
    if (keep(name, value)) kept.set(name, value);
  });
  return kept;
}

/** False for a removed variable, and for the stale twin of a changed one. */
function survives(entry: Bytes, changes: Changes): boolean {
  const name = nameOf(entry);
  const value = changes.get(name);
  return value === undefined || value === entry.slice(name.length + 1);
}
