// Which moves to take back for what a trial has found.

import { toText } from '../../hosts/node/bytes.ts';
import type { Variables } from '../../shell/observe/trial.ts';
import { expandPieces } from '../../shell/reader/words.ts';
import { Refusal } from '../../user/refusal.ts';
import { launchWith } from '../import/proof.ts';
import type { Decision, Decisions } from '../moving/decide.ts';
import { lineOf } from '../moving/destinations.ts';
import type { Item } from '../reading/item.ts';
import type { Difference } from './compare.ts';
import { inBytes } from './ways-in.ts';

/** Empty if nothing points to a move. */
export function blame(
  differences: readonly Difference[],
  decisions: Decisions,
  items: readonly Item[],
  variables: Variables,
): Decisions {
  const going = movesIn(decisions);
  const takenBack: Decisions = new Map();
  const take = (item: Item, outcome: Decision['outcome'], { consequence }: Difference): void => {
    if (takenBack.get(item)?.outcome !== 'left')
      takenBack.set(item, { outcome, reason: `without it here, ${consequence}` });
  };
  // A list is often built from other variables, so those come first.
  const scalars = differences.filter(({ name, entries }) => !entries && going.some(({ sets }) => sets.has(name)));
  for (const difference of scalars.length > 0 ? scalars : differences) {
    const { name, entries, isOrder } = difference;
    const setters = going.filter(({ sets }) => sets.has(name));
    if (!entries) {
      for (const item of setters.length > 0 ? setters : feeding(name, items, going)) take(item, 'left', difference);
      continue;
    }
    const known = setters.map((item) => ({ item, entries: entriesOf(item, name, variables) }));
    const named = entries
      .map((entry) => known.filter((each) => each.entries.includes(bare(entry))))
      .find((some) => some.length > 0);
    const suspects = (named ?? known.filter((each) => each.entries.length === 0)).map(({ item }) => item);
    for (const item of suspects.length > 0 ? suspects : feeding(name, items, going)) {
      // The old line may put its entry back in its place, and the closing line then drops the other copy.
      take(item, isOrder && decisions.get(item)?.outcome === 'moved' ? 'copied' : 'left', difference);
    }
  }
  return takenBack;
}

/** Halves the moves until it has the first that a shell objects to. */
export async function firstCulprit(
  [difference]: readonly Difference[],
  decisions: Decisions,
  objectionsWith: (takenBack: Decisions) => Promise<Difference[]>,
): Promise<Decisions> {
  const going = movesIn(decisions);
  let { consequence } = difference as Difference;
  if (going.length === 0) throw new Refusal(`${consequence}, so nothing was changed`);
  const leaving = (items: readonly Item[]): Decisions =>
    new Map(items.map((item) => [item, { outcome: 'left', reason: `without it here, ${consequence}` }]));
  let [good, bad] = [0, going.length];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    const [objection] = await objectionsWith(leaving(going.slice(middle)));
    if (objection) [bad, consequence] = [middle, objection.consequence];
    else good = middle;
  }
  return leaving(going.slice(good, bad));
}

/** In the order of a login. What is only brought along goes back with the move that needs it. */
function movesIn(decisions: Decisions): Item[] {
  return [...decisions].flatMap(([item, { outcome, isBroughtAlong }]) =>
    outcome === 'left' || isBroughtAlong ? [] : item,
  );
}

/** The moves that a line which stays reads on its way to this name. */
function feeding(name: string, items: readonly Item[], going: readonly Item[]): Item[] {
  const read = new Set(
    items.filter((item) => item.sets.has(name) && !going.includes(item)).flatMap(({ reads }) => [...reads]),
  );
  return going.filter(({ sets }) => [...sets].some((each) => each !== name && read.has(each)));
}

/** The folders that it may add, as far as reading tells. */
function entriesOf(item: Item, name: string, variables: Variables): string[] {
  const known = inBytes({ ...variables, [name]: '', path: '' });
  const line = lineOf(item);
  const values = line
    ? [launchWith(line, known).get(name)]
    : item.words.map(({ pieces }) => expandPieces(pieces, (other) => known[other])?.replace(/^\w+\+?=/, ''));
  return values
    .flatMap((value) => toText(value ?? '').split(':'))
    .filter((entry) => entry.startsWith('/'))
    .map(bare);
}

function bare(entry: string): string {
  return entry.replace(/\/+$/, '');
}
