import { harmAmong } from '../../diagnose/review/review.ts';
import { applyMigration, planMigration, verifyMigration } from '../../migrate/carry-out.ts';
import { useFoldersOfLogin } from '../../migrate/login-folders.ts';
import { workOutMigration } from '../../migrate/migration.ts';
import { diffsOf, variablesOf } from '../../migrate/summary.ts';
import { Refusal } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { askToGoOn, changeFiles, decisionsOf } from '../changing.ts';
import { complain, say, sayJson } from '../output.ts';
import { trialCounter } from '../progress.ts';
import { canAsk } from '../prompts.ts';
import { describeOutcome, describeProposal } from '../reports/migrate.ts';
import { afterSaving } from '../reports/saved.ts';

export default async function migrate(options: Options): Promise<number> {
  useFoldersOfLogin();
  const { json, dryRun = false, yes = false } = options;
  if (!yes && !dryRun && !canAsk())
    throw new Refusal(
      'there is no terminal to ask on, so nothing was changed',
      'add --dry-run to look, or --yes to agree',
    );
  process.stderr.write('To compare before and after, envshim runs your startup files several times.\n');
  const trials = trialCounter(options);
  const migration = await workOutMigration(trials.next).finally(trials.end);
  if (!yes || dryRun) await migration.judge.settle().finally(trials.end);

  const variables = variablesOf(migration);
  const { problems } = migration.home;
  const { outcome, planned } = await changeFiles(
    options,
    (plan, history) => {
      const { advice } = planMigration(plan, migration, history);
      const diffs = diffsOf(plan, migration);
      if (!json) say(...describeProposal(diffs, variables, problems));
      return { diffs, advice };
    },
    applyMigration,
    async (sudo, plan) => (plan.steps.length > 0 && !yes ? askToGoOn(plan, sudo) : undefined),
  );
  if (outcome.id === null) await migration.judge.settle().finally(trials.end);
  else await verifyMigration(outcome.id, migration, decisionsOf(options)).finally(trials.end);
  const reach = outcome.id === null ? null : await afterSaving([]);
  if (json) sayJson({ ...outcome, variables, problems, ...planned, reach });
  else say(...describeOutcome(outcome, variables, planned.advice));
  const moved = variables.flatMap(({ name, result }) => (outcome.id !== null && result !== 'left' && name) || []);
  for (const warning of await harmAmong(moved)) complain(warning);
  return 0;
}
