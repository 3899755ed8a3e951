// The variables of the files that a real shell lacks or has otherwise, and the lines that are to blame.

import { toBytes } from '../../hosts/node/bytes.ts';
import { isIdentifier } from '../../launch/base/environment.ts';
import type { Loaded } from '../../launch/load.ts';
import { shellNamed } from '../../launch/script/shells/families.ts';
import { lastingNames } from '../../launch/session/agents.ts';
import { entriesBeyond, entriesOf, extendsValue, isList } from '../../launch/session/lists.ts';
import { readRecord } from '../../launch/session/record.ts';
import { gave, type RecordedChange, valueBefore } from '../../launch/session/recorded-change.ts';
import { accountShell } from '../../machine/accounts.ts';
import type { Change } from '../../shell/observe/trace.ts';
import { familyOf } from '../../shell/startup-files.ts';
import { contextFor } from '../../user/loading.ts';
import { nonNumbersIn } from '../non-numbers.ts';
import { environmentOf, isHookLine, type Start } from '../trials.ts';

export interface Loss {
  name: string;
  isList: boolean;
  isUnset: boolean;
  /** False where the shell's own load may have given another value than ours did. */
  isCertain: boolean;
  /** Whether this value would have been right. */
  holds(value: string | null): boolean;
}

/** The record of the shell's own load is the measure, since values may depend on the session or differ on each run. */
export function lossesIn({ variables = {} }: Start, loaded: Loaded): Loss[] {
  const environment = environmentOf(variables);
  const context = contextFor('', environment);
  const recorded = new Map(readRecord(context)?.steps.map((step) => [step.name, step]));
  const isPlain = (name: string): boolean => !loaded.fromScript?.changes.has(name);
  const unrecorded = [...loaded.given.keys()].filter((name) => recorded.size === 0 || isPlain(name));
  const readOnly = shellNamed(familyOf(accountShell()) ?? 'sh')?.dialect.readOnly;
  const names = [...new Set([...recorded.keys(), ...unrecorded])];
  const agents = new Set(lastingNames(context.system.files, environment, names, []));
  const leftOut = new Set(nonNumbersIn(loaded.given).map(({ name }) => name));
  return names
    .filter((name) => !leftOut.has(name))
    .filter((name) => isIdentifier(name) && !readOnly?.has(name) && !agents.has(name) && !name.startsWith('SSH_A'))
    .flatMap((name) => {
      const value = variables[name] ?? null;
      const measure = measureFor(name, recorded.get(name), loaded);
      const isCertain = recorded.has(name) || (value === null && isPlain(name));
      return measure.holds(value) ? [] : { name, isUnset: value === null, isCertain, ...measure };
    });
}

function measureFor(name: string, step: RecordedChange | undefined, loaded: Loaded): Pick<Loss, 'holds' | 'isList'> {
  const given = step?.list ?? (loaded.given.has(name) ? loaded.given.get(name) : loaded.base.get(name));
  const before = step ? valueBefore(step, undefined) : loaded.base.get(name);
  const entries = given && isList(name, before, given) ? entriesBeyond(given, before).filter(Boolean) : undefined;
  const holds = (text: string | null): boolean => {
    const value = text === null ? undefined : toBytes(text);
    if ((step && gave(step, value)) || value === (given ?? undefined)) return true;
    if (value === undefined || typeof given !== 'string') return false;
    // Text cannot show a byte that is not UTF-8.
    if (extendsValue(value, given) || text?.includes('\ufffd')) return true;
    return entries !== undefined && entriesBeyond(entries.join(':'), value).length === 0;
  };
  return { holds, isList: entries !== undefined && (name === 'PATH' || entriesOf(given ?? '').length > 1) };
}

/** Lines that only extend a value are passed over. It is `nobody` if they extend a load's, or the inherited one. */
export function culpritOf({ name, holds }: Loss, { changes, inherited }: Start): Change | 'nobody' | undefined {
  const history = changes.get(name) ?? [];
  for (const [at, change] of [...history.entries()].reverse()) {
    const { value } = change;
    if (isHookLine(change) || (value !== undefined && holds(value))) return 'nobody';
    const earlier = at > 0 ? history[at - 1]?.value : inherited[name];
    if (!value || !earlier || value === earlier || !extendsValue(value, earlier)) return change;
  }
  return history.length > 0 ? 'nobody' : undefined;
}
