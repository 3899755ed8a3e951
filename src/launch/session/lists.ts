import type { Bytes } from '../base/system.ts';
import { extendsValue, isListName } from '../base/values.ts';

export { extendsValue, isListName };

/** Whether a load that changed `before` into `after` has treated the variable as a list. */
export function isList(name: Bytes, before: Bytes | undefined, after: Bytes): boolean {
  if (isListName(name)) return true;
  return after.includes(':') && (after.startsWith('/') || holdsInOrder(after, before ?? ''));
}

export function entriesOf(list: Bytes | undefined): Bytes[] {
  return list ? list.split(':') : [];
}

/** Whether `part` stands in `list` as a run of whole entries. */
export function holdsInOrder(list: Bytes, part: Bytes): boolean {
  return `:${list}:`.includes(`:${part}:`);
}

/** The entries of `list` that `other` lacks. */
export function entriesBeyond(list: Bytes | undefined, other: Bytes | undefined): Bytes[] {
  const known = entriesOf(other);
  return entriesOf(list).filter((entry) => !known.includes(entry));
}

/** `list` with each of `entries` in its first place only. */
export function withoutRepeats(list: Bytes, entries: readonly Bytes[]): Bytes {
  return entriesOf(list)
    .filter((entry, at, all) => !entries.includes(entry) || all.indexOf(entry) === at)
    .join(':');
}

/** `entries` less the first of each of `unwanted`. */
export function withoutOneOfEach(entries: readonly Bytes[], unwanted: readonly Bytes[]): Bytes[] {
  const left = [...entries];
  for (const entry of unwanted) if (left.includes(entry)) left.splice(left.indexOf(entry), 1);
  return left;
}

/** `list` less what was added on the way from `from` to `to`. */
export function withoutAdditions(list: Bytes, from: Bytes | undefined, to: Bytes): Bytes | undefined {
  return entriesBeyond(list, entriesBeyond(to, from).join(':')).join(':') || undefined;
}

/** `list` with what was added on the way from `from` to `to`, at the same end and unless it is there already. */
export function withAdditions(list: Bytes | undefined, from: Bytes | undefined, to: Bytes): Bytes {
  const [old, wanted, present] = [entriesOf(from), entriesOf(to), entriesOf(list)];
  const firstOld = wanted.findIndex((entry) => old.includes(entry));
  const boundary = firstOld < 0 ? wanted.length : firstOld;
  const isNew = (entry: Bytes): boolean => !old.includes(entry) && !present.includes(entry);
  return [...wanted.slice(0, boundary).filter(isNew), ...present, ...wanted.slice(boundary).filter(isNew)].join(':');
}

/** Others have made `list` out of `from`. This is what they would have made out of `to`. */
export function rebase(list: Bytes, from: Bytes, to: Bytes | undefined): Bytes | undefined {
  if (from === to) return list;
  const theirs = entriesBeyond(list, from);
  const wanted = entriesOf(to).filter((entry) => !theirs.includes(entry));
  const at = `:${list}:`.lastIndexOf(`:${from}:`);
  const entries =
    at < 0
      ? mergeEntries(entriesOf(list), entriesOf(from), wanted)
      : [
          ...list.slice(0, at).split(':').slice(0, -1),
          ...wanted,
          ...list
            .slice(at + from.length)
            .split(':')
            .slice(1),
        ];
  return entries.length > 0 ? entries.join(':') : undefined;
}

/** For a list that others have changed in its middle: drops what is not wanted any more, and fits in what is new. */
function mergeEntries(present: readonly Bytes[], old: readonly Bytes[], wanted: readonly Bytes[]): Bytes[] {
  const merged = present.filter((entry) => wanted.includes(entry) || !old.includes(entry));
  let position = merged.length;
  for (const entry of [...wanted].reverse()) {
    if (!old.includes(entry)) merged.splice(position, 0, entry);
    else if (merged.includes(entry)) position = merged.lastIndexOf(entry);
  }
  return merged;
}
