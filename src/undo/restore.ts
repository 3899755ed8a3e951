import { dirname, relative } from 'node:path';
import { planMove } from '../dotfiles/adopt/move.ts';
import { foldAbove, repositoryAround } from '../dotfiles/repository.ts';
import { parentsOf } from '../dotfiles/unfold.ts';
import { hasHookLines } from '../install/setup/hook-lines.ts';
import { planLiveTakeOut } from '../install/setup/live.ts';
import { planUnhook, setupStillUses } from '../install/setup/take-out.ts';
import { isCopy } from '../install/shims/launcher-copies.ts';
import { planManifestEdit } from '../install/shims/listing.ts';
import { findShims } from '../install/shims/survey.ts';
import { ManifestFile } from '../manifest/file.ts';
import { withoutSources } from '../manifest/list-links.ts';
import { isInEffect, isMigration, type Run, savedContent } from '../plan/history.ts';
import type { Plan } from '../plan/plan.ts';
import { draftOf, type FileVersion, isBackupName, isDue, isRecord, reverse, type Step } from '../plan/steps.ts';
import { needsWithheld } from '../plan/withheld.ts';
import { realPath } from '../user/paths.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { giveLinesBack } from './migration.ts';
import { ownFiles, withWholeMoves } from './moves.ts';
import { putBackUniversals } from './universal-variables.ts';

/** Undoes as much of a run as later edits allow. */
export async function planRestore(plan: Plan, stored: Run, history: readonly Run[]): Promise<void> {
  refuseIfBuiltOn(stored, history);
  const run = withWholeMoves(stored, plan.disk);
  await planReversal(plan, run, history, (step) => undoDespiteChanges(plan, run, step, history));
}

/**
 * Plans a run's steps in reverse. The disk decides which of them are due, not the history,
 * so this serves for a run that was killed, and for a restore that was.
 */
export async function planReversal(
  plan: Plan,
  run: Run,
  history: readonly Run[],
  whereChanged: (reversed: Step) => Promise<void> | void,
): Promise<void> {
  const { disk } = plan;
  for (const { path } of run.steps) disk.remove(draftOf(path));
  const links = new Set(run.steps.flatMap(({ kind, path }) => (kind === 'link' || kind === 'move' ? path : [])));
  // While a link that the run replaced is in place, the steps below it have not been done, or are undone already.
  const isBehindLink = ({ path }: Step): boolean =>
    parentsOf(path).some((parent) => links.has(parent) && disk.linkAt(parent) !== undefined);

  for (const step of run.steps.toReversed().map(reverse)) {
    if (isRecord(step) || isBehindLink(step)) continue;
    refuseToWriteThroughFold(plan, run, step);
    if (step.to === null && isCopy(step.path) && isStillUsed(step.path, plan, history))
      plan.changes.push({ action: 'keep', path: step.path, reason: 'other shims or hooks lead to it' });
    else if (isDue(step, disk) && !needsWithheld(step)) undo(plan, withPresentMode(step, plan));
    else if (!isDue(reverse(step), disk) && !putBackUniversals(plan, step)) await whereChanged(step);
  }
}

/** A step's path had no link among its parents, so such a one has come since. */
function refuseToWriteThroughFold({ disk }: Plan, { manifest }: Run, { path }: Step): void {
  const fold = manifest && foldAbove(path, repositoryAround(manifest, disk), disk);
  if (fold)
    throw new Refusal(
      `${shown(fold)} has become a link into the repository, so nothing was changed`,
      'take that link away first',
    );
}

/** A file that the user has made private since must not be opened up again. */
function withPresentMode(step: Step, { disk }: Plan): Step {
  const mode = disk.entryAt(step.path)?.mode;
  if (step.kind !== 'file' || !step.to || step.to.source || step.from?.mode !== step.to.mode || mode === undefined)
    return step;
  return { ...step, from: { ...step.from, mode }, to: { ...step.to, mode } };
}

/** A later run builds on this one if it changed what this one made or replaced, something inside, or a folder around it. */
function refuseIfBuiltOn(run: Run, history: readonly Run[]): void {
  const places = new Set(run.steps.filter((step) => !isShared(step, run)).flatMap(placesOf));
  const around = new Set([...places].flatMap(parentsOf));
  const touches = (step: Step): boolean =>
    placesOf(step).some(
      (place) =>
        places.has(place) ||
        (step.kind !== 'folder' && around.has(place)) ||
        parentsOf(place).some((parent) => places.has(parent)),
    );
  // Variables that have moved in reach a shell only through the hook.
  const needsItsHook = (other: Run): boolean => isMigration(other) && run.steps.some(addsHook);
  const later = history
    .slice(history.indexOf(run) + 1)
    .findLast((each) => isInEffect(each) && (each.steps.some(touches) || needsItsHook(each)));
  if (later)
    throw new Refusal(
      `run ${later.id} (${later.command}) builds on run ${run.id}, so nothing was changed`,
      `undo that first: envshim restore ${later.id}`,
    );
}

function addsHook(step: Step): boolean {
  return step.kind === 'file' && !isCopy(step.path) && isHooked(step.to) && !isHooked(step.from);
}

function isHooked(version: FileVersion | null): boolean {
  return version !== null && !version.isWithheld && hasHookLines(savedContent(version).toString('latin1'));
}

/** Folders, launcher copies, the manifest's list of shims and the hook's lines can be taken back in any order. */
function isShared(step: Step, { command, edit, manifest }: Run): boolean {
  if (step.kind !== 'file') return step.kind === 'folder' && step.to !== null;
  return isCopy(step.path) || (edit !== undefined && step.path === manifest) || command.startsWith('setup');
}

function placesOf(step: Step): string[] {
  return step.kind === 'move' ? [step.from, step.to] : [step.path];
}

function undo(plan: Plan, step: Step): void {
  const path = step.kind === 'move' ? step.to : step.path;
  // Its folder may have gone since.
  if (step.to !== null) plan.locate(path);
  if (step.kind === 'move' && plan.disk.entryAt(step.from)?.device !== plan.disk.deviceOf(dirname(path)))
    planMove(plan, step.from, path);
  else plan.add(step, step.kind === 'folder' ? undefined : { action: step.to === null ? 'remove' : 'put back', path });
}

/** The place holds neither what the run found nor what it left. */
async function undoDespiteChanges(plan: Plan, run: Run, step: Step, history: readonly Run[]): Promise<void> {
  const { disk } = plan;
  if (step.kind === 'folder') return;
  if (step.kind === 'move') {
    // No other file gets a backup's name, so this one has not left it, or is back already.
    if (isBackupName(step.to) && disk.entryAt(step.to)) return;
    if (!disk.entryAt(step.from) && !isBackupName(step.from))
      throw new Refusal(
        `${shown(step.from)} is gone, so ${shown(step.to)} cannot be put back, and nothing was changed`,
        'move it, or its repository, back there first',
      );
    if (!disk.entryAt(step.from))
      plan.changes.push({ action: 'skip', path: step.to, reason: `${shown(step.from)} is gone` });
    else if (await plan.makeRoom(step.to, undefined, `the original stays in ${shown(step.from)}`)) undo(plan, step);
  } else if (run.command.startsWith('setup') && step.path === realPath(places().localFile)) {
    planLiveTakeOut(plan);
  } else if (step.kind === 'file' && isShared(step, run)) {
    undoSharedFile(plan, run, step, history);
  } else {
    await undoLinkOrFile(plan, run, step);
  }
}

async function undoLinkOrFile(plan: Plan, run: Run, step: Step & { kind: 'link' | 'file' }): Promise<void> {
  if (wasReplacedInRun(plan, run, step) || unlistAdopted(plan, run, step)) return;
  if (step.kind === 'file' && step.to?.isWithheld) {
    const reason = 'the history holds no result of "through"; sync makes it from its source';
    plan.changes.push({ action: 'skip', path: step.path, reason });
  } else if (isMigration(run) && step.kind === 'file' && step.to && !ownFiles(plan.disk).includes(step.path)) {
    await giveLinesBack(plan, step);
  } else if (step.to !== null) {
    if (await plan.makeRoom(step.path)) undo(plan, { ...step, from: null });
  } else if (!willGetItsFileBack(run, step)) {
    plan.changes.push({ action: 'skip', path: step.path, reason: 'it has been changed since' });
  }
}

/** The step that brings it back then reports on the place. */
function willGetItsFileBack({ steps }: Run, { path }: Step): boolean {
  const first = steps.find((step) => step.path === path);
  return first !== undefined && first.kind !== 'folder' && first.from !== null;
}

/** For a manifest that was edited after `adopt`: the edits stay, less the entries whose sources go. False if it has none. */
function unlistAdopted(plan: Plan, { command, manifest, steps }: Run, { path }: Step): boolean {
  const entry = plan.disk.entryAt(path);
  if (command !== 'adopt' || path !== manifest || entry?.kind !== 'file') return false;
  const arrived = new Set(steps.flatMap((step) => (step.kind === 'move' ? step.to : step.from ? [] : step.path)));
  const sources = steps.flatMap((step) => (step.kind === 'link' && step.to && arrived.has(step.to) ? step.to : []));
  const names = sources.map((source) => relative(dirname(manifest), source));
  const content = withoutSources(new ManifestFile(manifest), names);
  return content !== undefined && plan.write(path, content, { mode: entry.mode }, 'without what adopt listed');
}

/** A run that was killed, or a restore that was, may have left a place as an earlier step of the run found it. */
export function wasReplacedInRun({ disk }: Plan, { steps }: Run, { path }: Step): boolean {
  const first = steps.find((step) => !isRecord(step) && placesOf(step).includes(path));
  if (first?.kind === 'folder' && first.from) return disk.entryAt(path)?.kind === 'folder';
  return first !== undefined && isDue(first, disk);
}

function undoSharedFile(
  plan: Plan,
  { edit, manifest }: Run,
  step: Step & { kind: 'file' },
  history: readonly Run[],
): void {
  if (edit && step.path === manifest) {
    if (plan.disk.entryAt(manifest))
      planManifestEdit(plan, new ManifestFile(manifest), { added: edit.removed, removed: edit.added });
  } else if (!isCopy(step.path) && !isHooked(step.to)) {
    planUnhook(plan, step.path, history);
  }
}

function isStillUsed(copy: string, plan: Plan, history: readonly Run[]): boolean {
  return findShims(history).some((shim) => plan.disk.realPath(shim) === copy) || setupStillUses(copy, plan, history);
}
