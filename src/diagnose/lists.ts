/** The entries that stand in `after` more than once, and more often than in `before`. */
export function newlyRepeated(before: string, after: string): string[] {
  const earlier = tally(before);
  return [...tally(after)].flatMap(([entry, times]) => (times > (earlier.get(entry) ?? 1) ? entry : []));
}

/** Each entry of `after`, marked if it is new, and then the entries of `before` that are gone. */
export function compareLists(before: string | null, after: string): { mark: '+' | '-' | ' '; entry: string }[] {
  const unmatched = before === null ? new Map<string, number>() : tally(before);
  // From the end, because a second copy of an entry is nearly always put in front.
  const kept = after
    .split(':')
    .reverse()
    .map((entry) => {
      const times = unmatched.get(entry) ?? 0;
      unmatched.set(entry, times - 1);
      return { mark: times > 0 ? (' ' as const) : ('+' as const), entry };
    });
  return [
    ...kept.reverse(),
    ...[...unmatched].flatMap(([entry, times]) => (times > 0 ? { mark: '-' as const, entry } : [])),
  ];
}

function tally(list: string): Map<string, number> {
  const times = new Map<string, number>();
  for (const entry of list.split(':')) times.set(entry, (times.get(entry) ?? 0) + 1);
  return times;
}
