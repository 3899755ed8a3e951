import { isInEffect, isMigration, type Run, readSaves, wasSavedAfter } from '../plan/history.ts';
import { Refusal } from '../user/refusal.ts';

/** For `restore`, which takes a migration back only by its number. */
export function chooseRun(history: readonly Run[], id: string | undefined): Run {
  const run = history.findLast((each) =>
    id === undefined ? isInEffect(each) && !isMigration(each) : each.id === Number(id),
  );
  const remedy = '"envshim restore --list" shows the history';
  if (!run && id !== undefined) throw new Refusal(`there is no run ${id}`, remedy);
  if (!run) throw new Refusal('there is nothing to undo', `${remedy}; "envshim undo" also takes back set and migrate`);
  if (!isInEffect(run)) throw new Refusal(`run ${run.id} is ${run.state} already`, remedy);
  return run;
}

/** For `undo`. */
export function latestChange(history: readonly Run[]): Run {
  const [run, save] = [history.findLast(isInEffect), readSaves().findLast(isInEffect)];
  const latest = save && (!run || wasSavedAfter(save, run)) ? save : run;
  if (!latest) throw new Refusal('there is nothing to undo');
  return latest;
}
