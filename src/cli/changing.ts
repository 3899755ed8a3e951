import { nextRunId, type Run, readHistory } from '../links/plan/history.ts';
import { withLock } from '../links/plan/lock.ts';
import { sudoWorks } from '../links/plan/operations.ts';
import { markSudoSteps, protectLoginShells } from '../links/plan/permissions.ts';
import { type Change, Plan } from '../links/plan/plan.ts';
import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import type { Options } from './catalogue.ts';
import { colours, printable, say, sayJson } from './output.ts';
import { progressLine } from './progress.ts';
import { askForSudo, canAsk, conflictResolver } from './prompts.ts';

export interface Outcome {
  /** The run's number in the history; null if there was nothing to record. */
  id: number | null;
  dryRun: boolean;
  changes: Change[];
  /** The folders that only root can write to. */
  sudo: string[];
}

/** Plans first and applies second. A dry run is the same, less the last step. */
export function changeFiles<Planned>(
  { dryRun = false, json, onConflict, yes }: Options,
  makePlan: (plan: Plan, history: readonly Run[]) => Promise<Planned> | Planned,
  apply: (plan: Plan, planned: Planned) => Promise<number | null>,
  approve: (sudo: readonly string[], plan: Plan) => Promise<void> = (sudo) => approveSudo(sudo, yes),
): Promise<{ outcome: Outcome; planned: Planned }> {
  return withLock(async () => {
    const history = readHistory();
    const plan = new Plan(nextRunId(), history, conflictResolver(onConflict));
    plan.progress = progressLine({ json });
    const planned = await makePlan(plan, history);
    plan.refuseConflicts();
    protectLoginShells(plan.steps);
    const sudo = markSudoSteps(plan.steps);
    if (!dryRun) await approve(sudo, plan);
    const id = dryRun ? null : await apply(plan, planned);
    return { outcome: { id, dryRun, changes: plan.changes, sudo }, planned };
  });
}

async function approveSudo(folders: readonly string[], isAgreed = false): Promise<void> {
  if (folders.length === 0) return;
  if (!isAgreed && canAsk()) return askForSudo(folders);
  const need = `only root can write to ${folders.join(' and ')}`;
  if (!isAgreed) throw new Refusal(need, 'add --yes to use sudo, or run this on a terminal');
  if (!(await sudoWorks()))
    throw new Refusal(`${need} and sudo failed, so nothing was changed`, 'run this where sudo can ask for a password');
}

export function reportOutcome(outcome: Outcome, { json }: Options, moreJson: object = {}): void {
  if (json) {
    sayJson({ ...outcome, ...moreJson });
    return;
  }
  const { changes, dryRun, sudo } = outcome;
  say(changes.length > 0 ? changes.map(describeChange).join('\n') : 'There is nothing to do.');
  if (dryRun && sudo.length > 0) say(`This needs sudo for ${printable(sudo.join(' and '))}.`);
  if (dryRun) say('This was a dry run; nothing was changed.');
}

export function describeChange({ action, path, to, reason }: Change): string {
  const paint = { keep: colours.dim, skip: colours.yellow, remove: colours.red }[action as string] ?? colours.green;
  const text = `${shown(path)}${to ? ` -> ${shown(to)}` : ''}${reason ? ` (${reason})` : ''}`;
  return `${paint(action.padEnd(9))}${printable(text)}`;
}
