import { confirmed } from '../../diagnose/after-setup.ts';
import { usualManifest } from '../../dotfiles/manifest-choice.ts';
import { adviceAfterSetup } from '../../install/setup/advice.ts';
import { PARTS, type PartResult } from '../../install/setup/part.ts';
import { planSetup } from '../../install/setup/setup.ts';
import { menusToOffer } from '../../install/shims/menus.ts';
import { LOADED } from '../../launch/base/own-variables.ts';
import { readManifest } from '../../manifest/manifest.ts';
import { hasSomethingToMove } from '../../migrate/forecast.ts';
import { applyPlan } from '../../plan/apply.ts';
import { NoSudo } from '../../plan/change.ts';
import { sudoWorks } from '../../plan/operations.ts';
import { Refusal } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { askToGoOn, changeFiles, type Outcome, reportOutcome, withoutKept } from '../changing.ts';
import { setupOperands } from '../operands.ts';
import { colours, row, say } from '../output.ts';
import { canAsk, choose } from '../prompts.ts';

interface Done {
  outcome: Outcome;
  results: PartResult[];
  /** The user has just read the plan. */
  wasAsked: boolean;
}

export default async function setup(typed: Options): Promise<number> {
  const options = { ...typed, operands: setupOperands(typed.operands) };
  try {
    report(await carryOut(options, { maySudo: true }), options);
    return 0;
  } catch (error) {
    if (!(error instanceof NoSudo)) throw error;
    const done = await carryOut({ ...options, yes: true }, { maySudo: false });
    report({ ...done, wasAsked: !options.yes }, options);
    // A part that was asked for by name has not been done.
    return options.operands.length > 0 ? 1 : 0;
  }
}

async function carryOut(options: Options, { maySudo }: { maySudo: boolean }): Promise<Done> {
  const { operands } = options;
  const parts = PARTS.filter((part) => operands.length === 0 || operands.includes(part));
  const menus = parts.includes('desktop') ? await agreedMenus(options) : [];
  let wasAsked = false;
  const { outcome, planned } = await changeFiles(
    options,
    async (plan, history) => {
      const manifest = readManifest(usualManifest());
      return { ...(await planSetup(plan, { parts, maySudo, menus }, manifest, history)), manifest: manifest.realPath };
    },
    (plan, { edit, manifest }) => applyPlan(plan, { command: ['setup', ...operands].join(' '), manifest, edit }),
    async (sudo, plan) => {
      wasAsked = plan.steps.length > 0 && !options.yes;
      if (wasAsked) await askToGoOn(plan, sudo);
      if (sudo.length === 0 || (maySudo && (await sudoWorks()))) return;
      throw new NoSudo(sudo);
    },
  );
  const results = outcome.dryRun ? planned.results : await Promise.all(planned.results.map(confirmed));
  return { outcome, results, wasAsked };
}

/** A menu is an ordinary program, so `--yes` alone does not shim it. */
async function agreedMenus({ yes, dryRun, json }: Options): Promise<string[]> {
  const menus = yes || dryRun || json || !canAsk() ? [] : menusToOffer();
  if (menus.length === 0) return [];
  const question = `Shim ${menus.join(' and ')} too, so that what you start from a menu has your latest edit?`;
  const answer = await choose(question, { yes: 'Yes', no: 'No' });
  if (!answer) throw new Refusal('nothing was changed');
  return answer === 'yes' ? menus : [];
}

function report({ outcome, results, wasAsked }: Done, options: Options): void {
  const advice = adviceAfterSetup(results);
  const parts = results.map(({ part, state, message }) => ({ part, state, message }));
  if (options.json) {
    reportOutcome(outcome, options, { parts, advice });
    return;
  }
  const isAllKept = withoutKept(outcome.changes).length === 0;
  if (!wasAsked) reportOutcome(isAllKept ? { ...outcome, changes: [] } : outcome, options);
  if (!outcome.dryRun) say('', ...parts.map(({ part, message }) => row(part, 9, message)));
  for (const { problem, remedy } of advice) say('', row(colours.yellow('to do'), 9, problem, remedy));
  const steps = outcome.dryRun ? [] : nextSteps(outcome, results);
  if (steps.length > 0) say('', ...steps);
}

function nextSteps({ id }: Outcome, results: readonly PartResult[]): string[] {
  const hasChanged = id !== null;
  const hasShell = results.some(({ part, state }) => part === 'shell' && state === 'set up');
  return [
    hasChanged && hasShell && !process.env[LOADED] && 'Open a new terminal to go on.',
    hasSomethingToMove() && 'To move your variables in:  envshim migrate',
    hasChanged && 'To set a variable:          envshim set EDITOR=nvim',
    hasChanged && 'To undo this:               envshim undo',
  ].filter((step) => step !== false);
}
