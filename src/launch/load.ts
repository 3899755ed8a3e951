import { type Changes, type Environment, NO_CHANGES } from './base/environment.ts';
import { isSwitchedOn, LOADING, TARGET } from './base/own-variables.ts';
import { Configuration, type Drafts } from './config/configuration.ts';
import type { Context } from './report/context.ts';
import type { Outcome, Reuse } from './script/apply.ts';
import { isInsideScript } from './script/exemption.ts';
import { sparingGoodValues } from './session/last-good.ts';
import { type AncestorLoad, ancestorLoad, marksOf, WITHOUT_MARKS } from './session/marks.ts';
import { isLoadedAlready, LOGIN, type LoadMode, takesBack } from './session/once.ts';
import { type LoadRecord, ownerOf, readRecord } from './session/record.ts';
import { replace } from './session/replace.ts';
import { type EarlierVariable, takeBack } from './session/take-back.ts';
import { applyForTargets, findTargets } from './session/targets.ts';
import { keepVirtualenvInFront } from './session/virtualenv.ts';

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

/** Takes the earlier load back, and applies the files in its place. Problems go to the context; there is always a result. */
export async function load(context: Context, { reuse, mode = 'settings', drafts }: LoadOptions): Promise<Loaded> {
  const { inherited } = context;
  const configuration = new Configuration(context, drafts);
  const record = readRecord(context);
  context.trace('read the configuration');
  if (configuration.isAbsent && !record) return leaveAsItIs(context, configuration);
  if (reuse === 'allowed' && isLoadedAlready(context, configuration, record, mode)) {
    context.trace('not loading: an ancestor loaded the same files');
    return leaveAsItIs(context, configuration);
  }

  const { base, earlierVariables } = takeBack(context, configuration, record, mode);
  const targets = findTargets(context, configuration, record, mode);
  const job = { configuration, base, reuse };
  const outcome = sparingGoodValues(context, job, await applyForTargets(context, job, targets));
  const replacement = replace(inherited, earlierVariables, outcome, targets.earlier === 'kept');
  if (record && takesBack(configuration, mode)) keepVirtualenvInFront(inherited, earlierVariables, replacement);
  const { values, given, recorded } = replacement;

  const changes = inherited.differences(values);
  const changed = inherited.with(changes);
  const newRecord: LoadRecord = {
    owner: ownerOf(context),
    login: loginOf(context, record),
    targets: targets.all,
    steps: recorded,
  };
  const marks = configuration.isAbsent
    ? WITHOUT_MARKS
    : marksOf(newRecord, completedLoad(context, configuration, newRecord, outcome), changed);
  const environment = changed.with(marks).with(WITHOUT_SCRIPT_VARIABLES);
  return { ...outcome, configuration, base, earlierVariables, given, changes, marks, environment };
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
