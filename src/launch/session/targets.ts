import { combine, filterChanges } from '../base/environment.ts';
import { TARGET } from '../base/own-variables.ts';
import type { Bytes } from '../base/system.ts';
import type { Configuration } from '../config/configuration.ts';
import { type Context, withoutRepeats } from '../report/context.ts';
import { applyFiles, type Job, type Outcome } from '../script/apply.ts';
import { lastingNames } from './agents.ts';
import { isList, withAdditions } from './lists.ts';
import { hasLoaded } from './marks.ts';
import { isNewLogin, type LoadMode, takesBack } from './once.ts';
import type { LoadRecord } from './record.ts';

/** Each costs a run of the script after an edit. */
const MOST_TARGETS = 4;

/** Files that mention ENVSHIM_TARGET give a program what they gave its ancestors, and then its own. */
export interface Targets {
  all: Bytes[];
  /** The earlier targets' loads are `redone` after an edit, and otherwise `kept` as they are. */
  earlier?: 'redone' | 'kept';
}

export function findTargets(
  { inherited, target }: Context,
  configuration: Configuration,
  record: LoadRecord | undefined,
  mode: LoadMode,
): Targets {
  if (!record || isNewLogin(record, inherited)) return { all: [target] };
  const matter = takesBack(configuration, mode) && configuration.mentions(TARGET);
  // `publish` and `why` ask what the session's own targets get.
  if (target === '' && mode !== 'settings' && record.targets.length > 0)
    return { all: record.targets, earlier: matter ? 'redone' : undefined };

  // The desktop is the first, and is remembered for as long as the session lasts.
  const others = record.targets.filter((each) => each !== target);
  others.splice(1, others.length - MOST_TARGETS + 1);
  const all = [...others, target];
  if (!matter || others.length === 0) return { all };
  return { all, earlier: hasLoaded(inherited, configuration.fingerprint()) ? 'kept' : 'redone' };
}

export function applyForTargets(context: Context, job: Job, { all, earlier }: Targets): Promise<Outcome> {
  return earlier === 'redone' ? applyInTurn(withoutRepeats(context), job, all) : applyFiles(context, job);
}

async function applyInTurn(context: Context, job: Job, [first = '', ...later]: readonly Bytes[]): Promise<Outcome> {
  let outcome = await applyFiles({ ...context, target: first }, job);
  for (const target of later) {
    if (outcome.isCutShort) break;
    outcome = overlay(job, outcome, await applyFiles({ ...context, target }, withAgents(context, job, outcome)));
  }
  return outcome;
}

/** Each target starts from the same base, but finds the agents that the ones before it have started. */
function withAgents({ system }: Context, job: Job, { given }: Outcome): Job {
  const lasting = lastingNames(system.files, job.base.with(given), [...given.keys()], job.configuration.settings.keep);
  return { ...job, base: job.base.with(filterChanges(given, (name) => lasting.includes(name))) };
}

function overlay({ base }: Job, earlier: Outcome, later: Outcome): Outcome {
  const given = new Map(earlier.given);
  later.given.forEach((value, name) => {
    const [before, then] = [base.get(name), given.get(name)];
    const joins = value?.includes(':') && then && isList(name, before, value);
    given.set(name, value && joins ? withAdditions(then, before, value) : value);
  });
  const fromScript = later.fromScript && {
    ...later.fromScript,
    changes: combine(earlier.fromScript?.changes ?? new Map(), later.fromScript.changes),
  };
  return { ...later, fromScript, given, hasFailed: earlier.hasFailed || later.hasFailed };
}
