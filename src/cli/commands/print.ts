import { needsMarks } from '../../formats/marks.ts';
import { formatChanges } from '../../formats/print.ts';
import { toBuffer } from '../../hosts/node/bytes.ts';
import { combine, NO_CHANGES } from '../../launch/base/environment.ts';
import { reasonNotToLoad } from '../../launch/load.ts';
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
