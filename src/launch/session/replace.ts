import type { Changes, Environment } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import type { Outcome } from '../script/apply.ts';
import { expectingDirenv } from './direnv.ts';
import { entriesOf, rebase, withAdditions } from './lists.ts';
import { createStep, gave, isRemoval, type Step, valueBefore } from './recorded-change.ts';
import type { Standing } from './take-back.ts';

/** A load that has taken the place of the earlier one. */
export interface Replacement {
  /** What each variable of either load is to be now, with what others did to it. */
  values: Map<Bytes, Bytes | null>;
  /** What it would be without those others. */
  given: Map<Bytes, Bytes | null>;
  steps: Step[];
}

/** `addsOnly` keeps all that the earlier load gave, as when only the target has changed. */
export function replace(
  inherited: Environment,
  standings: readonly Standing[],
  outcome: Outcome,
  addsOnly: boolean,
): Replacement {
  const { values, given, steps }: Replacement = { values: new Map(), given: new Map(), steps: [] };
  const byScript = outcome.fromScript?.changes;

  for (const standing of standings) {
    const { name } = standing.step;
    const stays = addsOnly || outcome.hasFailed || outcome.fromEnvFile?.faultyNames.includes(name) === true;
    const fresh = stays && !standing.lasts ? onTopOfEarlier(standing, outcome) : outcome.given.get(name);
    if (fresh !== undefined) {
      values.set(name, besideOthers(standing, fresh));
      given.set(name, fresh);
      steps.push({ ...stepAfter(standing, fresh, byScript), saved: savedList(standing, fresh) });
    } else if (stays || standing.lasts || isRemoval(standing.step)) {
      values.set(name, standing.current ?? null);
      if (standing.fate === 'untouched' && standing.current !== undefined) given.set(name, standing.current);
      steps.push(standing.step);
    } else {
      values.set(name, besideOthers(standing, standing.origin ?? null));
      steps.push(...reminderOfSaved(standing));
    }
  }
  outcome.given.forEach((fresh, name) => {
    if (values.has(name)) return;
    values.set(name, fresh);
    given.set(name, fresh);
    steps.push(attribute(createStep(name, inherited.get(name), fresh), byScript));
  });
  return { values, given, steps: expectingDirenv(inherited, standings, steps) };
}

/** What the files give now, without losing any of what they gave then. Undefined leaves the variable alone. */
function onTopOfEarlier({ step, fate, origin, current }: Standing, outcome: Outcome): Bytes | null | undefined {
  const fresh = outcome.given.get(step.name);
  if (step.list !== undefined && (step.list.includes(':') || fresh?.includes(':')) && fresh !== null) {
    const earlier = fate === 'supersedes' ? withAdditions(origin, valueBefore(step, current), step.list) : step.list;
    return withAdditions(earlier, origin, fresh ?? '');
  }
  // A script that broke off has not had its last word, and may have got through only some of its appends.
  const isUnfinished = outcome.hasFailed && step.byScript;
  const isPartial = !outcome.fromScript?.changes.has(step.name) || (fresh && current?.includes(fresh));
  return isUnfinished && isPartial ? undefined : fresh;
}

/** The value that a variable gets when the files give `fresh`. */
function besideOthers({ step, fate, current, origin }: Standing, fresh: Bytes | null): Bytes | null {
  if (fate === 'extended') return rebase(current ?? '', step.list ?? '', fresh ?? undefined) ?? null;
  const isNewWord = fresh !== (origin ?? null) && !gave(step, fresh ?? undefined);
  return fate === 'theirs' && !isNewWord ? (current ?? null) : fresh;
}

function stepAfter({ step, origin }: Standing, fresh: Bytes | null, byScript: Changes | undefined): Step {
  return attribute(createStep(step.name, origin, fresh), byScript);
}

function attribute(step: Step, byScript: Changes | undefined): Step {
  if (byScript?.has(step.name)) step.byScript = true;
  return step;
}

/** Whoever put an entry in front of our list may put the list back as they found it, without the edit. */
function savedList({ step, fate, current }: Standing, fresh: Bytes | null): Step['saved'] {
  const [front] = entriesOf(current);
  if (fate !== 'extended' || !front || step.list === undefined || entriesOf(step.list).includes(front))
    return undefined;
  if (step.saved?.[1] === front) return step.saved[0] === fresh ? undefined : step.saved;
  return step.list === fresh ? step.saved : [step.list, front];
}

/** A list that the files no longer touch stays in the record while someone may bring its old entries back. */
function reminderOfSaved(standing: Standing): Step[] {
  const { step, origin } = standing;
  const saved = origin === undefined ? undefined : savedList(standing, origin);
  return saved ? [{ name: step.name, before: origin, list: origin, saved }] : [];
}
