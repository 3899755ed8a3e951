import { entryAt, linkAt, realPath, realPlace } from '../user/paths.ts';
import { ManifestFile } from './manifest/file.ts';
import { type Run, savedContent } from './plan/history.ts';
import type { Plan } from './plan/plan.ts';
import { isDue, reverse, type Step } from './plan/steps.ts';
import { hasHookLines } from './setup/hook-lines.ts';
import { planUnhook, setupStillUses } from './setup/take-out.ts';
import { isCopy } from './shims/launcher-copies.ts';
import { planManifestEdit } from './shims/listing.ts';
import { findShims } from './shims/survey.ts';

/**
 * Plans a run's steps in reverse. The disk decides which of them are due, not the history,
 * so this serves for a run that was killed, and for a restore that was.
 */
export async function planRestore(plan: Plan, run: Run, history: readonly Run[]): Promise<void> {
  const freed = new Set<string>();
  for (const step of run.steps.toReversed().map(reverse)) {
    if (step.kind === 'folder') {
      plan.steps.push(step);
    } else if (step.kind === 'move') {
      if (!entryAt(step.from) || !(freed.has(step.to) || (await plan.makeRoom(step.to)))) continue;
      plan.steps.push(step);
      plan.changes.push({ action: 'put back', path: step.to });
    } else if (step.to === null && isCopy(step.path) && isStillUsed(step.path, plan, history)) {
      plan.changes.push({ action: 'keep', path: step.path, reason: 'other shims or hooks lead to it' });
    } else if (isDue(step)) {
      undo(plan, step);
      if (step.to === null) freed.add(step.path);
    } else if (!isDue(reverse(step))) {
      await undoDespiteChanges(plan, run, step, history);
    }
  }
}

function undo(plan: Plan, step: Step): void {
  // Its folder may have gone since.
  if (step.to !== null) plan.locate(step.path);
  plan.steps.push(step);
  plan.changes.push({ action: step.to === null ? 'remove' : 'put back', path: step.path });
}

/** The place holds neither what the run found nor what it left. */
async function undoDespiteChanges(
  plan: Plan,
  { edit, manifest }: Run,
  step: Step,
  history: readonly Run[],
): Promise<void> {
  if (edit && step.path === manifest && entryAt(manifest)) {
    planManifestEdit(plan, new ManifestFile(manifest), { added: edit.removed, removed: edit.added });
  } else if (step.kind === 'file' && !isCopy(step.path)) {
    if (!step.to || !hasHookLines(savedContent(step.to).toString('latin1'))) planUnhook(plan, step.path, history);
  } else if (
    step.kind === 'link' &&
    step.to !== null &&
    linkAt(step.path) !== step.to &&
    (await plan.makeRoom(step.path))
  ) {
    undo(plan, { ...step, from: null });
  }
}

function isStillUsed(copy: string, plan: Plan, history: readonly Run[]): boolean {
  const undone = new Set(plan.steps.map(({ path }) => path));
  const isShimmed = findShims(history).some((shim) => realPath(shim) === copy && !undone.has(realPlace(shim)));
  return isShimmed || setupStillUses(copy, plan, history);
}
