import { sudoOrDoas } from '../machine/programs.ts';
import { Refusal } from '../user/refusal.ts';
import { nextRunId, type Run, readHistory } from './history.ts';
import { withLock } from './lock.ts';
import { sudoWorks } from './operations.ts';
import { markSudoSteps, protectLoginShells } from './permissions.ts';
import { type Change, type ConflictResolver, Plan, type Progress } from './plan.ts';
import { isRecord } from './steps.ts';

export interface Outcome {
  /** The run's number in the history; null if there was nothing to record. */
  id: number | null;
  dryRun: boolean;
  changes: Change[];
  /** The folders that only root can write to. */
  sudo: string[];
}

/** What is up to the user, who may have answered beforehand. */
export interface Decisions {
  dryRun: boolean;
  progress?: Progress;
  resolveConflict: ConflictResolver;
  /** Throws unless the plan may be carried out. */
  approve(sudo: readonly string[], plan: Plan): Promise<void>;
}

/** Plans first and applies second. A dry run is the same, less the last step. */
export function planAndApply<Planned>(
  { dryRun, progress, resolveConflict, approve }: Decisions,
  makePlan: (plan: Plan, history: readonly Run[]) => Promise<Planned> | Planned,
  apply: (plan: Plan, planned: Planned) => Promise<number | null>,
): Promise<{ outcome: Outcome; planned: Planned }> {
  return withLock(async () => {
    const history = readHistory();
    const plan = new Plan(nextRunId(), history, resolveConflict);
    plan.progress = progress;
    const planned = await makePlan(plan, history);
    plan.refuseConflicts();
    protectLoginShells(plan.steps);
    const sudo = markSudoSteps(plan.steps.filter((step) => !isRecord(step)));
    if (!dryRun) await approve(sudo, plan);
    const id = dryRun ? null : await apply(plan, planned);
    return { outcome: { id, dryRun, changes: plan.changes, sudo }, planned };
  });
}

/** The plan needs root and cannot have it. */
export class NoSudo extends Refusal {
  constructor(folders: readonly string[]) {
    super(
      `${needOf(folders)} and ${sudoOrDoas()} failed, so nothing was changed`,
      `run this where ${sudoOrDoas()} can ask for a password`,
    );
  }
}

export function needOf(folders: readonly string[]): string {
  return `only root can write to ${folders.join(' and ')}`;
}

/** For where nobody can be asked. `howToAgree` is the remedy if sudo was not allowed beforehand. */
export async function requireSudo(folders: readonly string[], isAgreed: boolean, howToAgree: string): Promise<void> {
  if (folders.length === 0) return;
  if (!isAgreed) throw new Refusal(needOf(folders), howToAgree);
  if (!(await sudoWorks())) throw new NoSudo(folders);
}
