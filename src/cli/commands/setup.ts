import { confirmed, startupFilesExport } from '../../diagnose/after-setup.ts';
import { usualManifest } from '../../dotfiles/manifest-choice.ts';
import { adviceAfterSetup } from '../../install/setup/advice.ts';
import { PARTS, type PartResult } from '../../install/setup/part.ts';
import { planSetup } from '../../install/setup/setup.ts';
import { menusToOffer } from '../../install/shims/menus.ts';
import { readManifest } from '../../manifest/manifest.ts';
import { applyPlan } from '../../plan/apply.ts';
import { NoSudo } from '../../plan/change.ts';
import { sudoWorks } from '../../plan/operations.ts';
import { Refusal } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { askToGoOn, changeFiles, type Outcome, reportOutcome } from '../changing.ts';
import { setupOperands } from '../operands.ts';
import { colours, row, say } from '../output.ts';
import { canAsk, choose } from '../prompts.ts';

interface Done {
  outcome: Outcome;
  results: PartResult[];
}

export default async function setup(typed: Options): Promise<number> {
  const options = { ...typed, operands: setupOperands(typed.operands) };
  try {
    report(await carryOut(options, { maySudo: true }), options);
    return 0;
  } catch (error) {
    if (!(error instanceof NoSudo)) throw error;
    report(await carryOut({ ...options, yes: true }, { maySudo: false }), options);
    // A part that was asked for by name has not been done.
    return options.operands.length > 0 ? 1 : 0;
  }
}

async function carryOut(options: Options, { maySudo }: { maySudo: boolean }): Promise<Done> {
  const { operands } = options;
  const parts = PARTS.filter((part) => operands.length === 0 || operands.includes(part));
  const menus = parts.includes('desktop') ? await agreedMenus(options) : [];
  const { outcome, planned } = await changeFiles(
    options,
    async (plan, history) => {
      const manifest = readManifest(usualManifest());
      return { ...(await planSetup(plan, { parts, maySudo, menus }, manifest, history)), manifest: manifest.realPath };
    },
    (plan, { edit, manifest }) => applyPlan(plan, { command: ['setup', ...operands].join(' '), manifest, edit }),
    async (sudo, plan) => {
      if (plan.steps.length > 0 && !options.yes) await askToGoOn(plan, sudo);
      if (sudo.length === 0 || (maySudo && (await sudoWorks()))) return;
      throw new NoSudo(sudo);
    },
  );
  return { outcome, results: outcome.dryRun ? planned.results : await Promise.all(planned.results.map(confirmed)) };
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

function report({ outcome, results }: Done, options: Options): void {
  const advice = adviceAfterSetup(results);
  const parts = results.map(({ part, state, message }) => ({ part, state, message }));
  reportOutcome(outcome, options, { parts, advice });
  if (options.json) return;
  if (!outcome.dryRun) say('', ...parts.map(({ part, message }) => row(part, 9, message)));
  for (const { problem, remedy } of advice) say('', row(colours.yellow('to do'), 9, problem, remedy));
  if (!outcome.dryRun && startupFilesExport())
    say('', 'Your startup files export variables. To move them in:  envshim migrate');
  if (outcome.id === null) return;
  say(
    '',
    'What is running now, this shell included, stays as it is.',
    'To set a variable:  envshim set EDITOR=nvim',
    `To undo this:       envshim restore ${outcome.id}`,
  );
}
