// A whole sync: the hooks, and one run of the planner for each stretch that no hook interrupts.

import { findCopies } from '../install/shims/launcher-copies.ts';
import { findShims } from '../install/shims/survey.ts';
import type { Listed, ListedLink, Section } from '../manifest/entries.ts';
import { chooseSections, nextStage } from '../manifest/groups.ts';
import { type HookOutput, runHook } from '../manifest/hooks.ts';
import { type Manifest, readManifest } from '../manifest/manifest.ts';
import { isDebianPackage } from '../package-files.ts';
import { applyPlan } from '../plan/apply.ts';
import { type Decisions, type Outcome, planAndApply } from '../plan/change.ts';
import { type Run, readHistory } from '../plan/history.ts';
import type { ConflictPolicy, ConflictResolver, Plan } from '../plan/plan.ts';
import { entryAt } from '../user/paths.ts';
import { Refusal } from '../user/refusal.ts';
import { reportLostHooks } from './lost-hook.ts';
import { usualManifest } from './manifest-choice.ts';
import { runOnceHooks } from './once.ts';
import { planClean, planPrune, planSync } from './sync.ts';
import { lacksOutput, runCommands, stateOfVariables, whyNoOutput } from './through.ts';

export interface SyncRequest extends Decisions {
  manifest: string | undefined;
  groups: readonly string[];
  prune: boolean;
  clean: boolean;
  /** For a dry run of a repository whose commands nobody has agreed to. */
  skipsThrough?: boolean;
  hookOutput: HookOutput;
  /** Called for each run, ahead of the `after` hooks, which may fail. */
  report?(stage: StageReport): void;
}

export interface StageReport {
  latest: Outcome;
  /** Of all runs so far, with the number of the last. */
  total: Outcome;
  isLast: boolean;
  /** A message for each entry of the latest run that could not be made. */
  shortfalls: string[];
}

/** Names of groups, where undefined is the top level. */
type Names = ReadonlySet<string | undefined>;

interface Stage {
  names: Names;
  /** Those whose sources may be the work of a hook that has not run. */
  awaitingHooks: Names;
  isLast: boolean;
}

export async function syncInStages(given: SyncRequest): Promise<Outcome> {
  const request = {
    ...given,
    manifest: given.manifest ?? usualManifest(),
    resolveConflict: askingOnce(given.resolveConflict),
  };
  if (request.clean) return syncAtOnce(request, { names: new Set(), awaitingHooks: new Set(), isLast: true });
  if (request.dryRun) return syncAtOnce(request, everything(chooseSections(read(request), request.groups), new Set()));

  const [prepared, linked] = [new Set<string | undefined>(), new Set<string | undefined>()];
  let total: Outcome | undefined;
  let isComplete = true;
  let variables: string | undefined;
  for (;;) {
    const { manifest, left } = await runBeforeHooks(request, prepared, linked);
    const sections = nextStage(left);
    const isLast = sections.length === left.length;
    // A conflict in a later stage has to stop the first one too.
    if (!total && !isLast) await runStage({ ...request, dryRun: true }, everything(left, prepared));

    if (manifest.written.some(({ through, applies }) => through && applies)) variables ??= await stateOfVariables();
    const { latest: made, shortfalls } = await runStage(request, {
      names: namesOf(sections),
      awaitingHooks: new Set(),
      isLast,
    });
    const areVariablesNew = isLast && variables !== undefined && variables !== (await stateOfVariables());
    const latest = areVariablesNew ? combined(made, await renewCopies(request, manifest)) : made;
    total = total ? combined(total, latest) : latest;
    request.report?.({ latest, total, isLast, shortfalls });
    for (const { group } of sections) linked.add(group);
    isComplete &&= shortfalls.length === 0;

    const top = isLast && request.groups.length === 0 ? manifest.sections.slice(0, 1) : [];
    for (const section of [...sections.filter(({ group }) => group !== undefined), ...top])
      await runHook(manifest, section, 'after', request.hookOutput);
    if (!isLast) continue;
    const groups = chooseSections(manifest, request.groups).filter(({ group }) => group !== undefined);
    if (isComplete) await runOnceHooks(manifest, [...groups, ...top], request.hookOutput);
    return total;
  }
}

/** A sync may itself bring the files whose variables `through` needs. */
async function renewCopies(request: SyncRequest, manifest: Manifest): Promise<Outcome> {
  const names = namesOf(chooseSections(manifest, request.groups));
  const { latest } = await runStage(request, { names, awaitingHooks: new Set(), isLast: false });
  return { ...latest, changes: latest.changes.filter(({ action }) => action !== 'keep' && action !== 'skip') };
}

async function syncAtOnce(request: SyncRequest, stage: Stage): Promise<Outcome> {
  const { latest, shortfalls } = await runStage(request, stage);
  request.report?.({ latest, total: latest, isLast: true, shortfalls });
  return latest;
}

/** Those of the next stage. They run outside the lock, since they may call envshim, and each may change the manifest. */
async function runBeforeHooks(
  request: SyncRequest,
  prepared: Set<string | undefined>,
  linked: Names,
): Promise<{ manifest: Manifest; left: Section[] }> {
  for (;;) {
    const manifest = read(request);
    const left = chooseSections(manifest, request.groups).filter(({ group }) => !linked.has(group));
    const due = nextStage(left).find(({ group, hooks }) => hooks.before && !prepared.has(group));
    if (!due) return { manifest, left };
    prepared.add(due.group);
    await runHook(manifest, due, 'before', request.hookOutput);
  }
}

/** All stages in one plan, which can be looked at but not carried out. */
function everything(sections: readonly Section[], prepared: Names): Stage {
  const first = new Set(nextStage(sections));
  const awaitsHook = (section: Section): boolean =>
    !first.has(section) || (section.hooks.before !== undefined && !prepared.has(section.group));
  return { names: namesOf(sections), awaitingHooks: namesOf(sections.filter(awaitsHook)), isLast: true };
}

async function runStage(request: SyncRequest, stage: Stage): Promise<Pick<StageReport, 'latest' | 'shortfalls'>> {
  const { groups, prune, clean } = request;
  const command = ['sync', ...groups, ...(prune ? ['--prune'] : []), ...(clean ? ['--clean'] : [])].join(' ');
  const { outcome, planned } = await planAndApply(
    request,
    async (plan, history) => {
      const manifest = read(request);
      if (clean) planClean(plan, manifest);
      const shortfalls = clean ? [] : await planStage(plan, manifest, history, stage, request);
      reportLostHooks(plan, history);
      return { manifest, shortfalls };
    },
    (plan, { manifest }) => applyPlan(plan, { command, manifest: manifest.realPath }),
  );
  return { latest: outcome, shortfalls: planned.shortfalls };
}

async function planStage(
  plan: Plan,
  manifest: Manifest,
  history: readonly Run[],
  { names, awaitingHooks, isLast }: Stage,
  { prune, groups, skipsThrough = false }: SyncRequest,
): Promise<string[]> {
  const isInStage = ({ applies, group }: Listed): boolean => applies && names.has(group);
  const isAwaited = (link: ListedLink): boolean =>
    awaitingHooks.has(link.group) ? !entryAt(link.source) || lacksOutput(link) : skipsThrough && lacksOutput(link);
  // Pruning would take the links of a source that cannot be read for ones that are no longer listed.
  const fault = manifest.gaps.find((gap) => gap.kind === 'faulty source' && (isInStage(gap) || (prune && gap.applies)));
  if (fault) throw new Refusal(fault.message);

  if (!skipsThrough) await runCommands(manifest.links.filter(isInStage), manifest.realPath);
  const failed = manifest.links.find((link) => link.output instanceof Error && !isAwaited(link));
  if (failed) throw failed.output;

  const isChosen = (entry: Listed | ListedLink): boolean =>
    isInStage(entry) && !('source' in entry && isAwaited(entry));
  const notInstalled = await planSync(plan, manifest, history, isChosen);
  if (prune && isLast) planPrune(plan, manifest, history, groups);

  for (const link of manifest.links.filter((each) => isInStage(each) && isAwaited(each))) {
    const reason = entryAt(link.source) ? whyNoOutput(link) : 'its source is missing, unless a hook creates it';
    plan.changes.push({ action: 'skip', path: link.path, reason });
  }
  const unmatched = manifest.gaps.filter(isInStage);
  for (const { path } of unmatched) plan.changes.push({ action: 'skip', path, reason: 'no folder matches' });
  return [
    ...unmatched.map(({ message }) => message),
    ...notInstalled.map(
      (name) => `${name} got no shim, because it is not on PATH (install it, or limit its entry with "when")`,
    ),
  ];
}

/** A plain sync is the step after an upgrade, so it needs no manifest where a launcher is installed. */
function read({ manifest: chosen, groups, prune, clean }: SyncRequest): Manifest {
  const isPlain = chosen === undefined && groups.length === 0 && !prune && !clean;
  const manifest = readManifest(chosen, { mustExist: !isPlain });
  if (manifest.file.file.stored) return manifest;
  const history = readHistory();
  const isDangling = entryAt(manifest.file.path) !== undefined;
  const hasLauncher = isDebianPackage() || findCopies(findShims(history), history).length > 0;
  return readManifest(chosen, { mustExist: isDangling || !hasLauncher });
}

/** The look ahead and the run itself meet the same files. */
function askingOnce(resolveConflict: ConflictResolver): ConflictResolver {
  const answers = new Map<string, ConflictPolicy>();
  return async (path, link) => {
    const answer = answers.get(path) ?? (await resolveConflict(path, link));
    answers.set(path, answer);
    return answer;
  };
}

function combined(earlier: Outcome, later: Outcome): Outcome {
  return {
    id: later.id ?? earlier.id,
    dryRun: later.dryRun,
    changes: [...earlier.changes, ...later.changes],
    sudo: [...new Set([...earlier.sudo, ...later.sudo])],
  };
}

function namesOf(sections: readonly Section[]): Names {
  return new Set(sections.map(({ group }) => group));
}
