import { type Changes, combine, type Environment, NO_CHANGES } from './base/environment.ts';
import { isSwitchedOn, LOADING, TARGET } from './base/own-variables.ts';
import { Configuration, type Drafts } from './config/configuration.ts';
import { OWN_NAME } from './program/launcher-file.ts';
import type { Context } from './report/context.ts';
import type { Outcome, Reuse } from './script/apply.ts';
import { isInsideScript } from './script/exemption.ts';
import { signsPassed, withoutDropped } from './session/dropped.ts';
import { sparingGoodValues } from './session/last-good.ts';
import { addsAgain, withoutDoubles } from './session/last-word.ts';
import { type AncestorLoad, ancestorLoad, marksOf, WITHOUT_MARKS } from './session/marks.ts';
import { isLoadedAlready, LOGIN, type LoadMode, pinnedLists, takesBack } from './session/once.ts';
import { afterRollback, backInside, findProjects, NO_PROJECTS, outside } from './session/projects.ts';
import { type LoadRecord, ownerOf, readRecord } from './session/record.ts';
import { replace } from './session/replace.ts';
import { isTooLarge } from './session/size.ts';
import { type EarlierVariable, takeBack } from './session/take-back.ts';
import { applyForTargets, findTargets } from './session/targets.ts';

const WITHOUT_SCRIPT_VARIABLES: Changes = new Map([
  [TARGET, null],
  [LOADING, null],
]);

export interface LoadOptions {
  reuse: Reuse;
  mode?: LoadMode;
  drafts?: Drafts;
}

export interface Loaded extends Outcome {
  configuration: Configuration;
  /** What the files started from: the inherited environment, less what was taken back. */
  base: Environment;
  /** What had become of each variable of the earlier load. */
  earlierVariables: readonly EarlierVariable[];
  /** What the files give, whatever the inherited environment has of it already. */
  given: Changes;
  /** What that changes in the inherited environment, taking back included. */
  changes: Changes;
  /** envshim's own variables. */
  marks: Changes;
  /** What the target gets: the changes and the marks. */
  environment: Environment;
}

/** Why a launch goes straight to its target, if it does. */
export function reasonNotToLoad(context: Context): string | undefined {
  if (isSwitchedOn(context.inherited, 'ENVSHIM_DISABLE')) return 'ENVSHIM_DISABLE is set';
  return isInsideScript(context) ? 'the script is being loaded already' : undefined;
}

/** Nothing that goes wrong in here may keep the target from starting. */
export async function loadOrInherit(context: Context, loading: () => Promise<Environment>): Promise<Environment> {
  try {
    const reason = reasonNotToLoad(context);
    if (!reason) return await loading();
    context.trace(`not loading: ${reason}`);
  } catch (error) {
    // Out of memory, the engine cannot even make a proper error.
    const isProper = error instanceof Error && error.name !== 'InternalError';
    const cause = isProper ? `internal error (${error.message})` : 'out of memory';
    context.warn({ file: context.directories.config ?? OWN_NAME, cause, starting: 'with the inherited environment' });
  }
  return context.inherited;
}

/** Takes the earlier load back, and applies the files in its place. Problems go to the context; there is always a result. */
export async function load(context: Context, { reuse, mode = 'settings', drafts }: LoadOptions): Promise<Loaded> {
  const { inherited } = context;
  const configuration = new Configuration(context, drafts);
  const stored = readRecord(context);
  const record = stored && withoutDropped(stored, inherited);
  context.trace('read the configuration');
  if (configuration.isAbsent && !record) return leaveAsItIs(context, configuration);
  if (reuse === 'allowed' && record === stored && isLoadedAlready(context, configuration, record, mode)) {
    context.trace('not loading: an ancestor loaded the same files');
    return leaveAsItIs(context, configuration);
  }

  const replaces = takesBack(configuration, mode);
  const projects = replaces ? findProjects(context.system.files, inherited, record?.steps ?? []) : NO_PROJECTS;
  const found = outside(projects, inherited);
  const earlier = record && afterRollback(record, found);
  const outer = found === inherited ? context : { ...context, inherited: found };
  const { base, earlierVariables } = takeBack(outer, configuration, earlier, mode);
  const targets = findTargets(context, configuration, record, mode);
  const job = { configuration, base, reuse };
  const outcome = sparingGoodValues(outer, job, await applyForTargets(context, job, targets));
  const addsOnly = targets.earlier === 'kept';
  const replacement = replace(found, earlierVariables, outcome, addsOnly);
  for (const name of pinnedLists(context, earlier, mode)) replacement.values.delete(name);
  const isPartial = addsOnly || outcome.hasFailed;
  const { values, notes, copies } = backInside(projects, inherited, { found, base, earlier, replacement, isPartial });

  const doubled = replaces ? notes.steps.filter(addsAgain) : [];
  const tidied = doubled.length > 0 ? combine(values, withoutDoubles(inherited.with(values), doubled)) : values;
  const changes = inherited.differences(tidied);
  const changed = inherited.with(changes);
  const newRecord: LoadRecord = {
    owner: ownerOf(context),
    login: loginOf(context, record),
    targets: targets.all,
    ...notes,
    passed: signsPassed(changed),
  };
  const ownMarks = configuration.isAbsent
    ? WITHOUT_MARKS
    : marksOf(newRecord, completedLoad(context, configuration, newRecord, outcome), changed);
  const marks = combine(copies, ownMarks);
  const environment = changed.with(marks).with(WITHOUT_SCRIPT_VARIABLES);
  if (isTooLarge(context, environment)) return { ...outcome, ...refuseForSize(context, configuration) };
  return { ...outcome, configuration, base, earlierVariables, given: replacement.given, changes, marks, environment };
}

function leaveAsItIs({ inherited }: Context, configuration: Configuration): Loaded {
  return {
    configuration,
    base: inherited,
    earlierVariables: [],
    given: NO_CHANGES,
    changes: NO_CHANGES,
    marks: NO_CHANGES,
    environment: inherited.with(WITHOUT_SCRIPT_VARIABLES),
    hasFailed: false,
    isCutShort: false,
  };
}

/** It counts as cut short, so that the same files are not tried again at every prompt. */
function refuseForSize(context: Context, configuration: Configuration): Loaded {
  context.warn({
    file: context.directories.config ?? '',
    cause: 'the new environment is too large for exec',
    starting: 'with the inherited one',
    remedy: 'keep long values in files',
    fatal: true,
  });
  return { ...leaveAsItIs(context, configuration), hasFailed: true, isCutShort: true };
}

/** A service has no XDG_SESSION_ID, and belongs to the login that published its variables. */
function loginOf({ inherited }: Context, record: LoadRecord | undefined): string {
  return inherited.get(LOGIN) || (record?.login ?? '');
}

/** A load that was cut short does not count, and leaves standing only an earlier one of the same files. */
function completedLoad(
  { inherited }: Context,
  configuration: Configuration,
  { targets }: LoadRecord,
  { isCutShort }: Outcome,
): AncestorLoad | undefined {
  const fingerprint = configuration.fingerprint();
  if (!isCutShort) return { fingerprint, target: targets[targets.length - 1] ?? '' };
  const ancestor = ancestorLoad(inherited);
  return ancestor?.fingerprint === fingerprint ? ancestor : undefined;
}
