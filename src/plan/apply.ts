import { entryAt, isWithin } from '../user/paths.ts';
import { shown } from '../user/places.ts';
import { describeError, Refusal } from '../user/refusal.ts';
import {
  forgetOldSaves,
  isInEffect,
  isMigration,
  isSave,
  type Run,
  readHistory,
  readSaves,
  saveContent,
  saveRun,
  wasSavedAfter,
} from './history.ts';
import { directly, type FileOperations, throughSudo } from './operations.ts';
import type { Plan } from './plan.ts';
import { draftOf, isDue, perform, reverse, type Step, versionsIn } from './steps.ts';
import { heirsOfResults } from './withheld.ts';

type Purpose = Pick<Run, 'command' | 'manifest' | 'edit' | 'before'>;

/** Records a plan in the history and carries it out. Returns the run's number, unless there was nothing to do. */
export async function applyPlan(plan: Plan, purpose: Purpose): Promise<number | null> {
  if (plan.steps.length === 0) return null;
  const run = { id: plan.id, time: new Date().toISOString(), ...purpose, steps: [...plan.steps] };
  saveRun({ ...run, state: 'unfinished' });
  await performAll(
    plan,
    run,
    () => saveRun({ ...run, state: 'done' }),
    () => saveRun({ ...run, state: 'rolled back' }),
  );
  return run.id;
}

/** Carries out the plan that undoes `run`. */
export async function applyRestore(plan: Plan, run: Run): Promise<number> {
  for (const step of run.steps) await removeDraft(step);
  const commit = (): void => {
    for (const heir of [...heirsOfFolders(run, plan), ...heirsOfResults(run)]) saveRun(heir);
    saveRun({ ...run, state: 'restored' });
  };
  // If this is killed, the history must not go on vouching for what the run made.
  if (!isSave(run)) saveRun({ ...run, state: 'unfinished' });
  await performAll(plan, run, commit, () => saveRun(run));
  if (isSave(run)) forgetOldSaves();
  return run.id;
}

/** A folder that has to stay becomes a step of the next run that uses it, and goes when that one is undone. */
function heirsOfFolders(run: Run, restore: Plan): Set<Run> {
  if (isSave(run)) return new Set();
  const history = readHistory();
  const saves = readSaves().filter((save) => wasSavedAfter(save, run));
  const later = [...history.slice(history.findIndex(({ id }) => id === run.id) + 1), ...saves].filter(isInEffect);
  const undone = new Set(restore.steps.map(({ path }) => path));
  const heirs = new Set<Run>();
  for (const step of run.steps.toReversed()) {
    if (step.kind !== 'folder' || step.to === null || undone.has(step.path)) continue;
    const heir = later.find(({ steps }) => steps.some(({ path }) => isWithin(step.path, path)));
    if (!heir) continue;
    heir.steps.unshift(step);
    heirs.add(heir);
  }
  return heirs;
}

/** All steps and then `commit`, or else none of them. */
async function performAll(plan: Plan, run: Purpose, commit: () => void, afterRollback: () => void): Promise<void> {
  const begun: Step[] = [];
  try {
    for (const { digest, isWithheld } of plan.steps.flatMap(versionsIn)) {
      const content = plan.contents.get(digest);
      if (content && !isWithheld) saveContent(content, digest, run);
    }
    for (const [done, step] of plan.steps.entries()) {
      plan.progress?.advance(done, plan.steps.length);
      // A folder that has come into use, or that the history needed first, stays as it is.
      if (step.kind === 'folder' && !isDue(step)) continue;
      if (!isDue(step)) throw new Error(`${shown(step.path)} has changed meanwhile`);
      begun.push(step);
      await perform(step, operationsFor(step), plan.contentOf);
    }
    commit();
  } catch (error) {
    const cause = describeError(error);
    try {
      await rollBack(begun, plan);
      afterRollback();
    } catch {
      const command = isSave(run) || isMigration(run) ? 'undo' : 'restore';
      throw new Refusal(
        `${cause}; some changes could not be taken back`,
        `mend the cause, then run "envshim ${command}"`,
      );
    }
    throw new Refusal(`${cause}; every change was taken back`, 'mend the cause, then try again');
  } finally {
    plan.progress?.end();
  }
}

/** Takes away what a killed or failed step was preparing. */
async function removeDraft(step: Step): Promise<void> {
  if (entryAt(draftOf(step.path))) await operationsFor(step).remove(draftOf(step.path));
}

async function rollBack(steps: readonly Step[], plan: Plan): Promise<void> {
  for (const step of steps.toReversed().map(reverse)) {
    await removeDraft(step);
    if (isDue(step)) await perform(step, operationsFor(step), plan.contentOf);
  }
}

function operationsFor({ sudo }: Step): FileOperations {
  return sudo ? throughSudo : directly;
}
