import { isCopy } from '../install/shims/launcher-copies.ts';
import { isSave, type Run } from '../plan/history.ts';
import type { Plan } from '../plan/plan.ts';
import { isBackupName, isDue, type Step } from '../plan/steps.ts';
import { needsWithheld } from '../plan/withheld.ts';
import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { withWholeMoves } from './moves.ts';
import { planReversal, wasReplacedInRun } from './restore.ts';

/** Unlike `restore`, this takes a run back whole or not at all. */
export async function planUndo(plan: Plan, stored: Run, history: readonly Run[]): Promise<void> {
  const run = withWholeMoves(stored, plan.disk);
  await planReversal(plan, run, history, (step) => {
    if (isHarmless(plan, run, step)) return;
    if (needsWithheld(step) && isDue(step, plan.disk))
      throw new Refusal(
        `the history does not hold what "through" had made of ${shown(step.path)}, so nothing was changed`,
        isSave(run) ? 'edit its source, then sync' : `"envshim restore ${run.id}" undoes the rest`,
      );
    throw new Refusal(
      `${shown(step.path)} has been edited since "envshim ${run.command}", so nothing was changed`,
      `take that edit back first${isSave(run) ? '' : `, or see what "envshim restore ${run.id} --dry-run" can do`}`,
    );
  });
}

/** A folder has come into use, an upgrade has renewed the launcher, or a killed run did not come this far. */
function isHarmless(plan: Plan, run: Run, step: Step): boolean {
  if (step.kind === 'move') return isBackupName(step.to) && plan.disk.entryAt(step.to) !== undefined;
  return step.kind === 'folder' || isCopy(step.path) || wasReplacedInRun(plan, run, step);
}
