import { isInEffect, type Run } from '../plan/history.ts';
import { Refusal } from '../user/refusal.ts';

export function chooseRun(history: readonly Run[], id: string | undefined): Run {
  const run = id === undefined ? history.findLast(isInEffect) : history.find((each) => each.id === Number(id));
  const remedy = '"envshim restore --list" shows the history';
  if (!run) throw new Refusal(id === undefined ? 'there is nothing to undo' : `there is no run ${id}`, remedy);
  if (!isInEffect(run)) throw new Refusal(`run ${run.id} is ${run.state} already`, remedy);
  return run;
}
