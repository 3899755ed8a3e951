import { type Environment, filterChanges } from '../base/environment.ts';
import { RECORD } from '../base/own-variables.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import type { Job, Outcome } from '../script/apply.ts';
import { keptLastValues, leftBySilentCommands, mayHaveLost } from '../script/silent-commands.ts';

/** After an earlier load, takes out of the outcome what a silent command would blank, as when a password manager is locked. */
export function sparingGoodValues(context: Context, { configuration, base }: Job, outcome: Outcome): Outcome {
  const { fromScript, given } = outcome;
  const { inherited } = context;
  if (!fromScript || !inherited.has(RECORD)) return outcome;
  const suspects: Bytes[] = [];
  fromScript.changes.forEach((value, name) => {
    if (mayHaveLost(name, value, inherited.get(name))) suspects.push(name);
  });
  if (suspects.length === 0) return outcome;
  const spared = leftBySilentCommands(context, configuration, base.with(given), suspects);
  if (spared.length === 0) return outcome;

  // A script that failed has had its warning.
  if (!outcome.hasFailed) context.warn(keptLastValues(configuration, spared));
  const isLeft = (name: Bytes): boolean => !spared.includes(name);
  return {
    ...outcome,
    spared,
    given: filterChanges(given, isLeft),
    fromScript: { ...fromScript, changes: filterChanges(fromScript.changes, isLeft) },
  };
}

/** What a silent command has left empty here. Another process may well have a good value. */
export function blankedNames(
  context: Context,
  { configuration, fromScript }: Pick<Job, 'configuration'> & Pick<Outcome, 'fromScript'>,
  result: Environment,
): Bytes[] {
  const empty = [...(fromScript?.changes ?? [])].filter(([, value]) => value === '').map(([name]) => name);
  return leftBySilentCommands(context, configuration, result, empty);
}
