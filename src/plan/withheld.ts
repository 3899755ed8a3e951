// Undoing a run whose contents the history does not hold: the results of `through`, which may be secrets.

import { Disk } from './disk.ts';
import { isInEffect, type Run, readHistory } from './history.ts';
import { holds, type Step } from './steps.ts';

/** `step` is reversed already. Where only the mode differs, the file itself has the content. */
export function needsWithheld(step: Step): boolean {
  return step.kind === 'file' && step.to?.isWithheld === true && step.to.digest !== step.from?.digest;
}

/** A result that has to stay becomes that of the run before, so that it is not taken for an edit. */
export function heirsOfResults(run: Run): Set<Run> {
  const renewals = run.steps
    .filter((step) => step.kind === 'file')
    .filter(({ from, to }) => from?.isWithheld && to?.source);
  const heirs = new Set<Run>();
  if (renewals.length === 0) return heirs;
  const history = readHistory();
  const earlier = history
    .slice(
      0,
      history.findIndex(({ id }) => id === run.id),
    )
    .filter(isInEffect);
  for (const { path, from, to } of renewals) {
    if (!to || to.digest === from?.digest || !holds(new Disk(), path, to)) continue;
    const madeIt = (step: Step): boolean => step.kind === 'file' && step.path === path && !!step.to?.source;
    const heir = earlier.findLast(({ steps }) => steps.some(madeIt));
    const step = heir?.steps.findLast(madeIt);
    if (!heir || step?.kind !== 'file') continue;
    step.to = to;
    heirs.add(heir);
  }
  return heirs;
}
