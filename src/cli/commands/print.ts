import { formatChanges } from '../../formats/print.ts';
import { toBuffer } from '../../hosts/node/bytes.ts';
import { type Changes, combine, type Environment, NO_CHANGES } from '../../launch/base/environment.ts';
import { RECORD } from '../../launch/base/own-variables.ts';
import { reasonNotToLoad } from '../../launch/load.ts';
import { isList } from '../../launch/session/lists.ts';
import { contextFor, hasFailed, loadAfresh, passOnWarnings } from '../../user/loading.ts';
import { WrongUsage } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { complain } from '../output.ts';

export default async function print({ target, json, format = json ? 'json' : 'sh' }: Options): Promise<number> {
  if (json && format !== 'json') throw new WrongUsage(`--json contradicts --format ${format}`, 'give one of them');
  const context = contextFor(target);
  const { changes = NO_CHANGES, marks = NO_CHANGES } = reasonNotToLoad(context) ? {} : await loadAfresh(context);
  const { inherited } = context;
  const withMarks = (format === 'sh' || format === 'fish') && needsMarks(inherited, changes);
  const { text, leftOut } = formatChanges(withMarks ? combine(changes, inherited.differences(marks)) : changes, format);

  process.stdout.write(toBuffer(text));
  passOnWarnings(context);
  for (const { name, cannotHold } of leftOut)
    complain(`${name}: left out, because the ${format} format cannot hold ${cannotHold}`);
  return hasFailed(context) || leftOut.length > 0 ? 1 : 0;
}

/** A shell that evaluates the changes needs the marks too, if its own would be outdated or its next load would repeat this one. */
function needsMarks(inherited: Environment, changes: Changes): boolean {
  const buildsOnInherited = ([name, value]: [string, string | null]): boolean =>
    value !== null &&
    (isList(name, undefined, value) ||
      value.startsWith(' ') ||
      (inherited.has(name) && value.includes(inherited.get(name) ?? '')));
  return inherited.has(RECORD) || [...changes].some(buildsOnInherited);
}
