import type { Environment } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import type { Configuration } from '../config/configuration.ts';
import type { Context } from '../report/context.ts';
import { lastingNames } from './agents.ts';
import { afterDirenv } from './direnv.ts';
import { entriesBeyond, entriesOf, withoutAdditions } from './lists.ts';
import { WITHOUT_MARKS } from './marks.ts';
import { isNewLogin, isUnderOnce, type Manner, takesBack } from './once.ts';
import type { LoadRecord } from './record.ts';
import { gave, restoredList, type Step, valueBefore, wasOverwritten } from './recorded-change.ts';

/** What has become of one variable since the earlier load. */
export interface Standing {
  step: Step;
  /**
   * Others may have `extended` a list, or put a value of `theirs` that is to stay.
   * One that `supersedes` ours is simply what the files start from now.
   */
  fate: 'untouched' | 'extended' | 'theirs' | 'supersedes';
  current: Bytes | undefined;
  /** The value without the earlier load. */
  origin: Bytes | undefined;
  /** It is not taken back, so the files see it as it is. */
  lasts: boolean;
}

export interface TakenBack {
  /** What the files start from. */
  base: Environment;
  standings: readonly Standing[];
}

interface Rules {
  /** Under `once`, what others set stays until an edit changes it. */
  defersToOthers: boolean;
  /** Lists start again from what they are now. */
  startsAfresh: boolean;
  lost: 'all' | 'any';
}

export function takeBack(
  { system, inherited }: Context,
  configuration: Configuration,
  record: LoadRecord | undefined,
  manner: Manner,
): TakenBack {
  if (!record) return { base: inherited, standings: [] };
  const isOnce = isUnderOnce(configuration, manner);
  const undoes = takesBack(configuration, manner);
  const startsAfresh = isNewLogin(record, inherited) || !undoes;
  const rules: Rules = {
    defersToOthers: isOnce && !startsAfresh,
    startsAfresh,
    lost: manner === 'mending' ? 'any' : 'all',
  };

  const names = record.steps.map(({ name }) => name);
  const lasting = undoes ? lastingNames(system.files, inherited, names, configuration.settings.keep) : names;
  const standings = record.steps.map((step) =>
    assess(afterDirenv(step, inherited), inherited.get(step.name), lasting.includes(step.name), rules),
  );
  if (!undoes) return { base: inherited, standings };

  // The marks go too: a daemon that the script starts must not pass for loaded.
  const undoing = new Map(WITHOUT_MARKS);
  for (const { step, origin, lasts } of standings) if (!lasts) undoing.set(step.name, origin ?? null);
  return { base: inherited.with(inherited.differences(undoing)), standings };
}

function assess(recorded: Step, current: Bytes | undefined, lasts: boolean, rules: Rules): Standing {
  const restored = restoredList(recorded, current);
  const step = restored === undefined ? recorded : { ...recorded, list: restored, saved: undefined };
  const before = valueBefore(step, current);
  const standing = (fate: Standing['fate'], origin: Bytes | undefined): Standing => ({
    step,
    fate,
    current,
    origin,
    lasts,
  });

  if (gave(step, current)) return standing('untouched', before);
  const { list } = step;
  if (list !== undefined && current !== undefined) {
    const isOverwritten = wasOverwritten(step, current, rules.lost);
    if (isOverwritten || rules.startsAfresh || lasts)
      return standing('supersedes', withoutAdditions(current, before, list));
    if (buildsOn(current, list)) return standing('extended', before);
  }
  return rules.defersToOthers ? standing('theirs', before) : standing('supersedes', current);
}

function buildsOn(current: Bytes, list: Bytes): boolean {
  return entriesBeyond(list, current).length < entriesOf(list).length;
}
