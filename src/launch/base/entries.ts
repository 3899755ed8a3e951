import type { Bytes } from './system.ts';

/** A launch asks for few names. Until it has asked this often, to search is cheaper than to build an index. */
const SEARCHES_BEFORE_INDEX = 200;

/** What takes a pass over all entries. A host may know a faster way for those that it has inherited. */
export interface Passes {
  /** The position of the first entry of that name from there on, or -1. */
  find(name: Bytes, from: number): number;
  /** The entries' names with `=` between them. A malformed entry's is empty. */
  names(): Bytes;
  totalLength(): number;
}

/** An environment as `execve` passed it: in order, with any duplicate or malformed entries. */
export class Entries {
  readonly all: readonly Bytes[];
  readonly passes: Passes;
  private index: Map<Bytes, number> | undefined;
  private searches = 0;

  constructor(all: readonly Bytes[], passes = portablePasses(all)) {
    this.all = all;
    this.passes = passes;
  }

  /** -1 if there is none. The first of two wins, as with `getenv`. */
  positionOf(name: Bytes): number {
    if (this.index || ++this.searches > SEARCHES_BEFORE_INDEX) return this.positions().get(name) ?? -1;
    return name === '' ? -1 : this.passes.find(name, 0);
  }

  /** `position` is that of the name's first entry. */
  mayRepeat(name: Bytes, position: number): boolean {
    return this.index ? this.index.size < this.all.length : this.passes.find(name, position + 1) >= 0;
  }

  positions(): ReadonlyMap<Bytes, number> {
    if (this.index) return this.index;
    const names = this.passes.names().split('=');
    const index = new Map<Bytes, number>();
    for (let position = names.length - 1; position >= 0; position--) index.set(names[position] as Bytes, position);
    index.delete('');
    this.index = index;
    return index;
  }
}

export function nameOf(entry: Bytes): Bytes {
  return entry.slice(0, Math.max(entry.indexOf('='), 0));
}

function portablePasses(all: readonly Bytes[]): Passes {
  const names = all.map(nameOf);
  return {
    find: (name, from) => names.indexOf(name, from),
    names: () => names.join('='),
    totalLength: () => all.join('').length,
  };
}
