import { digest } from '../base/digest.ts';
import { holdsPassword, looksSecret } from '../base/secrets.ts';
import type { Bytes } from '../base/system.ts';
import { entriesBeyond, entriesOf, holdsInOrder, isList, isListName, withoutRepeats } from './lists.ts';

/** To digest every byte of a very long value would hold up the launch. */
const DIGESTED_AT_EACH_END = 1024;

/** What a load did to one variable. With neither `after` nor `list`, it removed it. */
export interface RecordedChange {
  name: Bytes;
  /** The value that the files started from. For a secret it is at most a span of the new value. */
  before?: Bytes | [start: number, end: number];
  /** A digest of the value that they gave, so that whoever unsets a variable is rid of it. */
  after?: string;
  /** A list is kept whole, to tell its entries from those that others add. */
  list?: Bytes;
  byScript?: true;
}

export function recordChange(name: Bytes, before: Bytes | undefined, after: Bytes | null): RecordedChange {
  if (after === null) return { name };
  const asList = isList(name, before, after) && !holdsPassword(after);
  if ((before === undefined && !asList) || !(looksSecret(name) || holdsPassword(before)))
    return asList ? { name, before, list: after } : { name, before, after: digestOf(after) };
  const start = before === undefined ? -1 : after.indexOf(before);
  return { name, before: start < 0 ? undefined : [start, start + (before?.length ?? 0)], after: digestOf(after) };
}

export function isRemoval({ after, list }: RecordedChange): boolean {
  return after === undefined && list === undefined;
}

/** Whether the load left the variable with this value. */
export function gave(change: RecordedChange, value: Bytes | undefined): boolean {
  if (value === undefined) return isRemoval(change);
  return change.list === undefined ? change.after === digestOf(value) : change.list === value;
}

/** The value before the load, as far as it can be known while the variable is `current`. */
export function valueBefore(change: RecordedChange, current: Bytes | undefined): Bytes | undefined {
  const { before } = change;
  if (typeof before !== 'object') return before;
  return gave(change, current) ? current?.slice(before[0], before[1]) : undefined;
}

/** The entries that the load put into a list, inherited or not. None for an address or the like, whose parts may repeat. */
export function entriesGiven(change: RecordedChange, current: Bytes): Bytes[] {
  const { name, list } = change;
  const isNamedAsList = isListName(name) || name.endsWith('LIB');
  if (list === undefined) return isNamedAsList ? entriesOf(current).filter((entry) => gave(change, entry)) : [];
  const before = valueBefore(change, current);
  if (before && holdsInOrder(list, before)) return entriesOf(`:${list}:`.replace(`:${before}:`, ':')).filter(Boolean);
  return isNamedAsList ? entriesOf(list).filter(Boolean) : [];
}

/** The list as the closing line leaves it, if it has: without repeats of the load's entries. */
export function tidiedList(change: RecordedChange, current: Bytes | undefined): Bytes | undefined {
  const { list } = change;
  if (list === undefined || current === undefined || holdsInOrder(current, list)) return undefined;
  const tidied = withoutRepeats(list, entriesGiven(change, current));
  return holdsInOrder(current, tidied) ? tidied : undefined;
}

/** Whether a list of folders has lost the load's entries, as when /etc/profile resets PATH. */
export function wasOverwritten(change: RecordedChange, current: Bytes | undefined, lost: 'all' | 'any'): boolean {
  const { name, list } = change;
  if (current === undefined || current === list || !list?.includes(':')) return false;
  const added = entriesBeyond(list, valueBefore(change, current)).filter(Boolean);
  if (!added.some((entry) => isListName(name) || entry.startsWith('/'))) return false;
  const present = entriesOf(current);
  const remaining = added.filter((entry) => present.includes(entry));
  return lost === 'all' ? remaining.length === 0 : remaining.length < added.length;
}

export function digestOf(value: Bytes): string {
  if (value.length <= 2 * DIGESTED_AT_EACH_END) return digest(value);
  return digest(`${value.length} ${value.slice(0, DIGESTED_AT_EACH_END)}${value.slice(-DIGESTED_AT_EACH_END)}`);
}
