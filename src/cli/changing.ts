import { sudoOrDoas } from '../machine/programs.ts';
import { OWN_UNITS } from '../machine/systemd.ts';
import { type Decisions, NoSudo, type Outcome, planAndApply, requireSudo } from '../plan/change.ts';
import type { Run } from '../plan/history.ts';
import type { Change, Plan } from '../plan/plan.ts';
import { isWithin } from '../user/paths.ts';
import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { printable } from '../user/wording.ts';
import type { Options } from './catalogue.ts';
import { colours, complain, row, say, sayJson } from './output.ts';
import { progressLine } from './progress.ts';
import { askForSudo, canAsk, choose, conflictResolver } from './prompts.ts';

export type { Outcome };

/** The changes that stand on the screen already, above the question about sudo. */
const listed = new WeakSet<Change>();

export async function changeFiles<Planned>(
  options: Options,
  makePlan: (plan: Plan, history: readonly Run[]) => Promise<Planned> | Planned,
  apply: (plan: Plan, planned: Planned) => Promise<number | null>,
  approve?: Decisions['approve'],
): Promise<{ outcome: Outcome; planned: Planned }> {
  const done = await planAndApply({ ...decisionsOf(options), ...(approve && { approve }) }, makePlan, apply);
  const { dryRun, changes } = done.outcome;
  if (!dryRun && changes.some(isOfOwnUnit)) {
    const { tellManagerOfUnits } = await import('../env-file/follow-saves.ts');
    const problem = await tellManagerOfUnits(changes.filter(isOfOwnUnit));
    if (problem) complain(problem);
  }
  return done;
}

function isOfOwnUnit({ action, path }: Change): boolean {
  return action !== 'skip' && OWN_UNITS.some((unit) => path.endsWith(`/${unit}`));
}

/** What the flags leave open is asked on a terminal, and refused without one. */
export function decisionsOf({ dryRun = false, json, onConflict, yes = false }: Options): Decisions {
  return {
    dryRun,
    progress: progressLine({ json }),
    resolveConflict: conflictResolver(onConflict),
    async approve(folders, { changes }) {
      const asks = folders.length > 0 && !yes && canAsk();
      if (asks) {
        const rooted = changes.filter(
          ({ action, path }) => !['keep', 'skip'].includes(action) && folders.some((folder) => isWithin(folder, path)),
        );
        process.stderr.write(rooted.map((change) => `${describeChange(change)}\n`).join(''));
        await askForSudo(folders);
        if (process.stdout.isTTY) for (const change of rooted) listed.add(change);
      }
      await requireSudo(folders, yes || asks, `add --yes to use ${sudoOrDoas()}, or run this on a terminal`);
    },
  };
}

export function reportOutcome(outcome: Outcome, { json }: Options, moreJson: object = {}): void {
  if (json) {
    sayJson({ ...outcome, ...moreJson });
    return;
  }
  const { changes } = outcome;
  const lines = changes.filter(isUnlisted).map(describeChange);
  say(lines.join('\n') || (changes.length > 0 ? 'Done.' : 'There is nothing to do.'));
  sayIfDryRun(outcome);
}

export function isUnlisted(change: Change): boolean {
  return !listed.has(change);
}

export function sayIfDryRun({ dryRun, sudo }: Outcome): void {
  if (dryRun && sudo.length > 0) say(`This needs ${sudoOrDoas()} for ${printable(sudo.join(' and '))}.`);
  if (dryRun) say('This was a dry run; nothing was changed.');
}

export function describeChange({ action, path, to, reason }: Change): string {
  const paint = { keep: colours.dim, skip: colours.yellow, remove: colours.red }[action as string] ?? colours.green;
  const text = `${shown(path)}${to ? ` -> ${shown(to)}` : ''}${reason ? ` (${reason})` : ''}`;
  return row(paint(action), 9, text);
}

export function withoutKept(changes: readonly Change[]): Change[] {
  return changes.filter(({ action }) => action !== 'keep');
}

export async function askToGoOn(
  { changes }: Pick<Outcome, 'changes'>,
  sudo: readonly string[],
  heading = 'The plan:',
): Promise<void> {
  process.stderr.write(`${[heading, ...withoutKept(changes).map(describeChange)].join('\n')}\n`);
  if (!canAsk()) throw new Refusal('there is no terminal to ask on, so nothing was changed', 'add --yes to agree');
  const no = 'No, change nothing';
  const answer = await (sudo.length === 0
    ? choose('Go ahead?', { yes: 'Yes', no })
    : choose(`Go ahead? Only root can write to ${sudo.join(' and ')}`, {
        yes: `Yes, and use ${sudoOrDoas()} for those files`,
        partly: 'Only with what needs no root',
        no,
      }));
  if (answer === 'partly') throw new NoSudo(sudo);
  if (answer !== 'yes') throw new Refusal('nothing was changed');
}
