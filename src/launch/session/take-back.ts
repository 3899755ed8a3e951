import type { Environment } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import type { Configuration } from '../config/configuration.ts';
import type { Context } from '../report/context.ts';
import { lastingNames } from './agents.ts';
import { entriesBeyond, entriesOf, withoutAdditions } from './lists.ts';
import { WITHOUT_MARKS } from './marks.ts';
import { isNewLogin, isUnderOnce, type LoadMode, takesBack } from './once.ts';
import type { LoadRecord } from './record.ts';
import { gave, type RecordedChange, tidiedList, valueBefore, wasOverwritten } from './recorded-change.ts';

/** What has become of one variable since the earlier load. */
export interface EarlierVariable {
  change: RecordedChange;
  /**
   * Others may have `extended` a list, or put a value of `theirs` that is to stay.
   * One that `supersedes` ours is simply what the files start from now.
   */
  state: 'untouched' | 'extended' | 'theirs' | 'supersedes';
  current: Bytes | undefined;
  /** The value without the earlier load. */
  origin: Bytes | undefined;
  /** It is not taken back, so the files see it as it is. */
  lasts: boolean;
}

export interface TakenBack {
  /** What the files start from. */
  base: Environment;
  earlierVariables: readonly EarlierVariable[];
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
  mode: LoadMode,
): TakenBack {
  if (!record) return { base: inherited, earlierVariables: [] };
  const isOnce = isUnderOnce(configuration, mode);
  const undoes = takesBack(configuration, mode);
  const startsAfresh = isNewLogin(record, inherited) || !undoes;
  const rules: Rules = {
    defersToOthers: isOnce && !startsAfresh,
    startsAfresh,
    lost: mode === 'hook' ? 'any' : 'all',
  };

  const names = record.steps.map(({ name }) => name);
  const lasting = undoes ? lastingNames(system.files, inherited, names, configuration.settings.keep) : names;
  const earlierVariables = record.steps.map((change) =>
    assess(change, inherited.get(change.name), lasting.includes(change.name), rules),
  );
  if (!undoes) return { base: inherited, earlierVariables };

  // The marks go too: a daemon that the script starts must not pass for loaded.
  const undoing = new Map(WITHOUT_MARKS);
  for (const { change, origin, lasts } of earlierVariables) if (!lasts) undoing.set(change.name, origin ?? null);
  return { base: inherited.with(inherited.differences(undoing)), earlierVariables };
}

function assess(recorded: RecordedChange, current: Bytes | undefined, lasts: boolean, rules: Rules): EarlierVariable {
  const change = { ...recorded, list: tidiedList(recorded, current) ?? recorded.list };
  const before = valueBefore(change, current);
  const variable = (state: EarlierVariable['state'], origin: Bytes | undefined): EarlierVariable => ({
    change,
    state,
    current,
    origin,
    lasts,
  });

  if (gave(change, current)) return variable('untouched', before);
  const { list } = change;
  if (list !== undefined && current !== undefined) {
    const isOverwritten = wasOverwritten(change, current, rules.lost);
    if (isOverwritten || rules.startsAfresh || lasts)
      return variable('supersedes', withoutAdditions(current, before, list));
    if (buildsOn(current, list)) return variable('extended', before);
  }
  return rules.defersToOthers ? variable('theirs', before) : variable('supersedes', current);
}

function buildsOn(current: Bytes, list: Bytes): boolean {
  return entriesBeyond(list, current).length < entriesOf(list).length;
}
