// Which items move. One that stays holds back those that would give another value without it.

import { spell } from '../../formats/template.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { isListName } from '../../launch/session/lists.ts';
import { shown } from '../../user/places.ts';
import type { Item } from '../reading/item.ts';

/** What is `copied` goes into the files, and stays where it is too. */
export interface Decision {
  outcome: 'moved' | 'copied' | 'left';
  reason?: string | undefined;
  /** It is a function, an unexported variable or an `export` that goes with other items. */
  isBroughtAlong?: true;
}

export type Decisions = Map<Item, Decision>;

export interface Facts {
  /** The names that a program gets, in any way in. */
  exported: ReadonlySet<Bytes>;
  /** Why this item cannot go into the files as they are, if it cannot. */
  obstacleTo(item: Item): string | undefined;
}

/** `takenBack` is what the trials have decided. An item without a decision has nothing to do with the environment. */
export function decide(items: readonly Item[], facts: Facts, takenBack: ReadonlyMap<Item, Decision>): Decisions {
  const decisions: Decisions = new Map();
  const isExported = (item: Item): boolean =>
    [...item.sets].some((name) => item.exports.has(name) || item.exportsAll || facts.exported.has(name));
  const setters = new Map<Bytes, Item[]>();
  for (const item of items.filter(({ kind }) => kind !== 'export'))
    for (const name of item.sets) setters.get(name)?.push(item) ?? setters.set(name, [item]);

  const testedSoFar = new Map<Bytes, Item>();
  for (const item of items) {
    const { kind, sets, reads, source } = item;
    if (kind === 'other')
      for (const name of reads) if (item.top !== item.node || item.top.kind === 'chain') testedSoFar.set(name, item);
    if ((kind !== 'variables' && kind !== 'other') || !(isExported(item) || item.isToolsInit)) continue;
    const reason =
      item.reason ??
      facts.obstacleTo(item) ??
      twoValues(item, setters) ??
      testedEarlier(sets, testedSoFar, setters, item);
    const moving: Decision = source.isStillNeeded
      ? { outcome: 'copied', reason: source.isStillNeeded }
      : { outcome: 'moved' };
    decisions.set(item, reason ? { outcome: 'left', reason } : (takenBack.get(item) ?? moving));
  }
  while (holdBack(items, decisions, setters));
  keepWayToStartupFiles(items, decisions);
  bringAlong(items, decisions, setters);
  return decisions;
}

export function placeOf({ source, node }: Item): string {
  return `${shown(source.path)}:${node.line}`;
}

export function overwrites({ reads }: Item, name: Bytes): boolean {
  return !reads.has(name);
}

/** Within one file the later line wins for everybody. Two files have different readers. */
function twoValues(item: Item, setters: ReadonlyMap<Bytes, Item[]>): string | undefined {
  const [name = ''] = item.sets;
  if (!item.plain || !overwrites(item, name) || isListName(name)) return undefined;
  const lasts = new Map(setters.get(name)?.map((each) => [each.source, each]));
  const isStoredByLine = (each: Item): boolean =>
    each.source.kind === 'universal' && [...lasts.values()].some(setsUniversal);
  const values = [...lasts.values()].filter(
    (each) => each.plain?.every((part) => typeof part === 'string') && !isStoredByLine(each),
  );
  const other = values.find((each) => spell(each.plain ?? []) !== spell(values[0]?.plain ?? []));
  return (
    other &&
    values[0] &&
    `it has two values, in ${placeOf(values[0])} and ${placeOf(other)}; delete one, and run this again`
  );
}

export function setsUniversal({ source, node }: Item): boolean {
  return source.kind === 'shell' && source.syntax === 'fish' && /\bset +(-\w+ +)*(-\w*U|--universal)/.test(node.text);
}

/** Such a name is a guard, as in `[ -n "$DONE" ] && return`. Set earlier, it would switch off what no trial sees. */
function testedEarlier(
  sets: ReadonlySet<Bytes>,
  tested: ReadonlyMap<Bytes, Item>,
  setters: ReadonlyMap<Bytes, Item[]>,
  item: Item,
): string | undefined {
  const guard = [...sets].find(
    (name) => tested.has(name) && setters.get(name)?.[0] === item && !isListName(name) && !/^XDG_/.test(name),
  );
  const tester = guard === undefined ? undefined : tested.get(guard);
  return tester && tester.top !== item.top ? `${placeOf(tester)} looks at it before it is set` : undefined;
}

/** One pass. Returns whether another item has to stay. */
function holdBack(items: readonly Item[], decisions: Decisions, setters: ReadonlyMap<Bytes, Item[]>): boolean {
  const stays = (item: Item): boolean => (decisions.get(item)?.outcome ?? (item.reason ? 'left' : 'moved')) === 'left';
  const overwriters = new Map(
    [...setters].map(([name, all]) => [name, all.find((each) => stays(each) && overwrites(each, name))]),
  );
  const stayingSoFar = new Map<Bytes, Item>();
  let hasChanged = false;
  for (const item of items) {
    const decision = decisions.get(item);
    // The files have the last word, and so would overrule a line that stays.
    const rival = [...item.sets].map((name) => overwriters.get(name)).find((each) => each && each !== item);
    const source = [...item.reads].find((name) => stayingSoFar.has(name) && !isListName(name));
    const reason = rival
      ? `${placeOf(rival)} sets it too, and stays`
      : source && `it is built from ${source}, which stays`;
    if (reason && !stays(item) && item.kind === 'variables') {
      if (decision) decisions.set(item, { outcome: 'left', reason });
      hasChanged ||= decision !== undefined;
    }
    if (item.kind !== 'export' && (stays(item) || (reason && !decision)))
      for (const name of item.sets) stayingSoFar.set(name, item);
  }
  return hasChanged;
}

/** A shell has to find its startup files also when envshim is switched off, or its files are broken. */
function keepWayToStartupFiles(items: readonly Item[], decisions: Decisions): void {
  const needed = new Set<Bytes>();
  for (const item of items.toReversed()) {
    const isNeeded = [...item.sets].some((name) => needed.has(name) && !isListName(name));
    if (isNeeded && decisions.get(item)?.outcome === 'moved')
      decisions.set(item, { outcome: 'copied', reason: 'your shell needs it to find a startup file' });
    if (isNeeded || item.readsOwnFile || item.sets.has('ZDOTDIR')) for (const name of item.reads) needed.add(name);
  }
}

/** The functions and unexported variables that moving items need, and the `export` of names that have gone. */
function bringAlong(items: readonly Item[], decisions: Decisions, setters: ReadonlyMap<Bytes, Item[]>): void {
  const needed = new Set<Bytes>();
  const called = new Set<Bytes>();
  const isMoved = (item: Item): boolean => decisions.get(item)?.outcome === 'moved';
  const unsetLater = new Set<Bytes>();
  const usedByOthers = new Set(
    items.flatMap((item) => (isMoved(item) || item.kind === 'export' ? [] : [...item.reads])),
  );
  for (const item of items.toReversed()) {
    const { kind, sets, defines, top, node } = item;
    const names = [...sets];
    if (kind === 'function' && called.delete(defines ?? ''))
      decisions.set(item, { outcome: 'copied', isBroughtAlong: true });
    if (kind === 'variables' && !decisions.has(item) && /^(unset|set +-e)/.test(node.text))
      for (const name of names) unsetLater.add(name);
    else if (kind === 'variables' && !decisions.has(item) && names.some((name) => needed.has(name))) {
      const isDoneWith = names.every((name) => !usedByOthers.has(name) && (unsetLater.has(name) || top !== node));
      decisions.set(item, { outcome: isDoneWith ? 'moved' : 'copied', isBroughtAlong: true });
    }
    if (kind === 'export' && names.every((name) => setters.get(name)?.every(isMoved)))
      decisions.set(item, { outcome: 'moved', isBroughtAlong: true });
    if (kind === 'export' || (decisions.get(item)?.outcome ?? 'left') === 'left') continue;
    for (const name of item.reads) needed.add(name);
    for (const name of item.calls) called.add(name);
  }
}
