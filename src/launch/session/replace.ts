import type { Changes, Environment } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import type { Outcome } from '../script/apply.ts';
import { rebase, withAdditions } from './lists.ts';
import { gave, isRemoval, type RecordedChange, recordChange, valueBefore } from './recorded-change.ts';
import type { EarlierVariable } from './take-back.ts';

/** A load that has taken the place of the earlier one. */
export interface Replacement {
  /** What each variable of either load is to be now, with what others did to it. */
  values: Map<Bytes, Bytes | null>;
  /** What it would be without those others. */
  given: Map<Bytes, Bytes | null>;
  recorded: RecordedChange[];
}

/** `addsOnly` keeps all that the earlier load gave, as when only the target has changed. */
export function replace(
  inherited: Environment,
  earlierVariables: readonly EarlierVariable[],
  outcome: Outcome,
  addsOnly: boolean,
): Replacement {
  const { values, given, recorded }: Replacement = { values: new Map(), given: new Map(), recorded: [] };
  const byScript = outcome.fromScript?.changes;

  for (const variable of earlierVariables) {
    const { name } = variable.change;
    const isUnknown = outcome.fromEnvFile?.faultyNames.includes(name) || outcome.spared?.includes(name);
    const stays = addsOnly || outcome.hasFailed || isUnknown === true;
    const fresh = stays && !variable.lasts ? onTopOfEarlier(variable, outcome) : outcome.given.get(name);
    if (fresh !== undefined) {
      values.set(name, besideOthers(variable, fresh));
      given.set(name, fresh);
      recorded.push(changeFromOrigin(variable, fresh, byScript));
    } else if (stays || variable.lasts || isRemoval(variable.change)) {
      values.set(name, variable.current ?? null);
      if (variable.state === 'untouched' && variable.current !== undefined) given.set(name, variable.current);
      recorded.push(variable.change);
    } else if (variable.state === 'theirs') {
      values.set(name, variable.current ?? null);
    } else {
      values.set(name, besideOthers(variable, variable.origin ?? null));
    }
  }
  outcome.given.forEach((fresh, name) => {
    if (values.has(name)) return;
    values.set(name, fresh);
    given.set(name, fresh);
    recorded.push(attribute(recordChange(name, inherited.get(name), fresh), byScript));
  });
  return { values, given, recorded };
}

/** What the files give now, without losing any of what they gave then. Undefined leaves the variable alone. */
function onTopOfEarlier(
  { change, state, origin, current }: EarlierVariable,
  outcome: Outcome,
): Bytes | null | undefined {
  if (outcome.spared?.includes(change.name)) return undefined;
  const fresh = outcome.given.get(change.name);
  if (change.list !== undefined && (change.list.includes(':') || fresh?.includes(':')) && fresh !== null) {
    const earlier =
      state === 'supersedes' ? withAdditions(origin, valueBefore(change, current), change.list) : change.list;
    return withAdditions(earlier, origin, fresh ?? '');
  }
  // A script that broke off has not had its last word, and may have got through only some of its appends.
  const isUnfinished = outcome.hasFailed && change.byScript;
  const isPartial = !outcome.fromScript?.changes.has(change.name) || (fresh && current?.includes(fresh));
  return isUnfinished && isPartial ? undefined : fresh;
}

/** The value that a variable gets when the files give `fresh`. */
function besideOthers({ change, state, current }: EarlierVariable, fresh: Bytes | null): Bytes | null {
  if (state === 'extended') return rebase(current ?? '', change.list ?? '', fresh ?? undefined) ?? null;
  return state === 'theirs' && gave(change, fresh ?? undefined) ? (current ?? null) : fresh;
}

function changeFromOrigin(
  { change, origin }: EarlierVariable,
  fresh: Bytes | null,
  byScript: Changes | undefined,
): RecordedChange {
  return attribute(recordChange(change.name, origin, fresh), byScript);
}

function attribute(change: RecordedChange, byScript: Changes | undefined): RecordedChange {
  if (byScript?.has(change.name)) change.byScript = true;
  return change;
}
