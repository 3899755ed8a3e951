// The record tells a virtualenv's entry from the rest of PATH only once a load has touched PATH.

import type { Environment } from '../base/environment.ts';
import { entriesBeyond, entriesOf } from './lists.ts';
import type { Replacement } from './replace.ts';
import type { EarlierVariable } from './take-back.ts';

/** For the first load that does: the virtualenv stays in front, and its `deactivate` will be noticed. */
export function keepVirtualenvInFront(
  inherited: Environment,
  earlierVariables: readonly EarlierVariable[],
  { values, given, recorded }: Replacement,
): void {
  const folder = inherited.get('VIRTUAL_ENV');
  if (!folder || given.has('VIRTUAL_ENV') || earlierVariables.some(({ change }) => change.name === 'PATH')) return;
  const [front, ...rest] = entriesOf(inherited.get('PATH'));
  const change = recorded.find(({ name }) => name === 'PATH');
  if (front !== `${folder}/bin` || change?.list === undefined) return;
  change.before = rest.join(':');
  change.list = entriesBeyond(change.list, front).join(':');
  if (change.list !== change.before) change.saved = [change.before, front];
  given.set('PATH', change.list);
  values.set('PATH', `${front}:${change.list}`);
}
