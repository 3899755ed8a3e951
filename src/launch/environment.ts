import type { Bytes } from './system.ts';

/** A change to an environment: new values by name, and `null` for a removal. */
export type Changes = ReadonlyMap<Bytes, Bytes | null>;

export const NO_CHANGES: Changes = new Map();

/** The kernel's MAX_ARG_STRLEN, which counts the name, the `=` and the closing NUL too. */
export const VARIABLE_LIMIT = 128 * 1024;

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

/**
 * An environment that never changes. It keeps the raw entries, so that whatever is left alone
 * is passed on as it came: in order, duplicates and malformed entries included.
 */
export class Environment {
  readonly entries: readonly Bytes[];
  private index: Map<Bytes, number> | undefined;

  constructor(entries: readonly Bytes[]) {
    this.entries = entries;
  }

  /** Where each name's entry is. The first of two wins, as with `getenv`. */
  get positions(): ReadonlyMap<Bytes, number> {
    if (this.index) return this.index;
    const { entries } = this;
    const index = new Map<Bytes, number>();
    for (let position = entries.length - 1; position >= 0; position--) {
      const entry = entries[position] as Bytes;
      const equals = entry.indexOf('=');
      if (equals > 0) index.set(entry.slice(0, equals), position);
    }
    this.index = index;
    return index;
  }

  names(): Bytes[] {
    return [...this.positions.keys()];
  }

  has(name: Bytes): boolean {
    return this.positions.has(name);
  }

  get(name: Bytes): Bytes | undefined {
    const position = this.positions.get(name);
    return position === undefined ? undefined : this.entries[position]?.slice(name.length + 1);
  }

  with(changes: Changes): Environment {
    if (changes.size === 0) return this;
    const { positions } = this;
    let entries = this.entries.slice();
    let needsSweep = positions.size < entries.length;
    for (const [name, value] of changes) {
      if (value !== null) entries[positions.get(name) ?? entries.length] = `${name}=${value}`;
      else if (positions.has(name)) needsSweep = true;
    }
    if (needsSweep) entries = entries.filter((entry) => survives(entry, changes));
    return new Environment(entries);
  }

  /** The part of `changes` that would make a difference here. */
  differences(changes: Iterable<readonly [Bytes, Bytes | null]>): Changes {
    const different = new Map<Bytes, Bytes | null>();
    for (const [name, value] of changes) {
      if (value !== (this.get(name) ?? null)) different.set(name, value);
      else different.delete(name);
    }
    return different;
  }
}

/** False for a removed variable, and for the stale twin of a changed one. */
function survives(entry: Bytes, changes: Changes): boolean {
  const equals = entry.indexOf('=');
  const value = equals < 0 ? undefined : changes.get(entry.slice(0, equals));
  return value === undefined || value === entry.slice(equals + 1);
}
