import { isCopy } from '../install/shims/launcher-copies.ts';
import { isSave, placeOfContent, type Run } from '../plan/history.ts';
import type { Plan } from '../plan/plan.ts';
import { isBackupName, isDue, type Step } from '../plan/steps.ts';
import { needsWithheld } from '../plan/withheld.ts';
import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { withPresentPlaces, withWholeMoves } from './moves.ts';
import { planReversal, wasReplacedInRun } from './restore.ts';

/** Unlike `restore`, this takes a run back whole or not at all. */
export async function planUndo(plan: Plan, stored: Run, history: readonly Run[]): Promise<void> {
  const run = withPresentPlaces(withWholeMoves(stored, plan.disk), plan.disk);
  await planReversal(plan, run, history, (step) => {
    if (isHarmless(plan, run, step)) return;
    if (needsWithheld(step) && isDue(step, plan.disk))
      throw new Refusal(
        `the history does not hold what "through" had made of ${shown(step.path)}, so nothing was changed`,
        isSave(run) ? 'edit its source, then sync' : `"envshim restore ${run.id}" undoes the rest`,
      );
    const path = step.kind === 'move' && !plan.disk.entryAt(step.from) ? step.from : step.path;
    const [what, remedy] = plan.disk.entryAt(path)
      ? ['edited', 'take that edit back']
      : ['moved or deleted', 'put it back'];
    throw new Refusal(
      `${shown(path)} has been ${what} since "envshim ${run.command}", so nothing was changed`,
      `${remedy} first, or ${otherWay(run, step)}`,
    );
  });
}

function otherWay(run: Run, step: Step): string {
  if (!isSave(run)) return `see what "envshim restore ${run.id} --dry-run" can do`;
  if (step.kind !== 'file' || !step.to) return 'delete the file, which that command created';
  return step.to.isWithheld
    ? 'edit its source, then sync'
    : `copy its earlier text from ${shown(placeOfContent(step.to))}`;
}

/** A folder has come into use, an upgrade has renewed the launcher, or a killed run did not come this far. */
function isHarmless(plan: Plan, run: Run, step: Step): boolean {
  if (step.kind === 'move') return isBackupName(step.to) && plan.disk.entryAt(step.to) !== undefined;
  return step.kind === 'folder' || isCopy(step.path) || wasReplacedInRun(plan, run, step);
}
