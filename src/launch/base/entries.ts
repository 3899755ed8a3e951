import type { Bytes } from './system.ts';

/** A launch asks for few names. Until it has asked this often, to search is cheaper than to build an index. */
const SEARCHES_BEFORE_INDEX = 40;

/** An environment as `execve` passed it: in order, with any duplicate or malformed entries. */
export class Entries {
  readonly all: readonly Bytes[];
  /** Each entry's name, which is empty for a malformed one. */
  readonly names: readonly Bytes[];
  private index: Map<Bytes, number> | undefined;
  private searches = 0;

  constructor(all: readonly Bytes[], names: readonly Bytes[] = all.map(nameOf)) {
    this.all = all;
    this.names = names;
  }

  /** -1 if there is none. The first of two wins, as with `getenv`. */
  positionOf(name: Bytes): number {
    if (this.index || ++this.searches > SEARCHES_BEFORE_INDEX) return this.positions().get(name) ?? -1;
    return name === '' ? -1 : this.names.indexOf(name);
  }

  mayRepeat(name: Bytes): boolean {
    return this.index ? this.index.size < this.all.length : this.names.indexOf(name) !== this.names.lastIndexOf(name);
  }

  positions(): ReadonlyMap<Bytes, number> {
    if (this.index) return this.index;
    const { names } = this;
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
