import { toText } from '../../hosts/node/bytes.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { isListName } from '../../launch/base/values.ts';
import { isInsideScript } from '../../launch/script/exemption.ts';
import { entriesBeyond } from '../../launch/session/lists.ts';
import { contextFor, hasFailed, loadAfresh } from '../../user/loading.ts';
import { Refusal } from '../../user/refusal.ts';
import { maskerFor } from '../../user/secrets.ts';
import { allGiven, outlivesItsLine } from '../given.ts';
import { sourceOf } from '../review/flaw.ts';
import { gatherEvidence } from '../review/review.ts';
import { whereSet } from '../review/values.ts';

/** What `list --json` prints of one variable. */
export interface ListedVariable {
  name: string;
  /** Null for one that the files unset. */
  value: string | null;
  masked: boolean;
  file: string;
  /** Null where no line spells out the name. */
  line: number | null;
  /** The caller has another value, or none. */
  differs: boolean;
}

export interface Listing {
  variables: ListedVariable[];
  warnings: string[];
  hasFailed: boolean;
}

export async function listVariables(reveal: boolean): Promise<Listing> {
  const context = contextFor();
  if (isInsideScript(context))
    throw new Refusal('the script is being loaded, so it cannot be listed', 'use "envshim get NAME"');
  const loaded = await loadAfresh(context, { mode: 'once' });
  const given = await allGiven(context, loaded);
  const mask = maskerFor(context.inherited, loaded.base.with(given));
  const evidence = gatherEvidence(loaded, '');

  const names = [...given.keys()].filter((name) => !outlivesItsLine(loaded, name)).sort();
  const variables = names.map((name): ListedVariable => {
    const bytes = given.get(name) ?? null;
    const text = bytes && toText(bytes);
    const value = reveal ? text : text && mask(name, text);
    const { file, line = null } = whereSet(name, sourceOf(name, evidence), evidence);
    return { name, value, masked: value !== text, file, line, differs: !has(name, context.inherited.get(name), bytes) };
  });
  return { variables, warnings: context.warnings.map(({ message }) => message), hasFailed: hasFailed(context) };
}

/** Others add to a list all the time, which makes it no other value. */
function has(name: Bytes, present: Bytes | undefined, given: Bytes | null): boolean {
  if (given && present && isListName(name)) return entriesBeyond(given, present).length === 0;
  return (present ?? null) === given;
}
