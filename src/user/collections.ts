type Groups<Key, Item> = Map<Key, [Item, ...Item[]]>;

export function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Groups<Key, Item> {
  return indexBy(items, (item) => [keyOf(item)]);
}

/** The items under each of their keys. */
export function indexBy<Item, Key>(items: readonly Item[], keysOf: (item: Item) => Iterable<Key>): Groups<Key, Item> {
  const groups: Groups<Key, Item> = new Map();
  for (const item of items) for (const key of keysOf(item)) groups.get(key)?.push(item) ?? groups.set(key, [item]);
  return groups;
}
