// The record tells a virtualenv's entry from the rest of PATH only once a load has touched PATH.

import type { Environment } from '../base/environment.ts';
import { entriesBeyond, entriesOf } from './lists.ts';
import type { Replacement } from './replace.ts';
import type { Standing } from './take-back.ts';

/** For the first load that does: the virtualenv stays in front, and its `deactivate` will be noticed. */
export function keepVirtualenvInFront(
  inherited: Environment,
  standings: readonly Standing[],
  { values, given, steps }: Replacement,
): void {
  const folder = inherited.get('VIRTUAL_ENV');
  if (!folder || given.has('VIRTUAL_ENV') || standings.some(({ step }) => step.name === 'PATH')) return;
  const [front, ...rest] = entriesOf(inherited.get('PATH'));
  const step = steps.find(({ name }) => name === 'PATH');
  if (front !== `${folder}/bin` || step?.list === undefined) return;
  step.before = rest.join(':');
  step.list = entriesBeyond(step.list, front).join(':');
  if (step.list !== step.before) step.saved = [step.before, front];
  given.set('PATH', step.list);
  values.set('PATH', `${front}:${step.list}`);
}
