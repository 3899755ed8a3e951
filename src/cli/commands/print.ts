import { NO_CHANGES } from '../../launch/base/environment.ts';
import { reasonNotToLoad } from '../../launch/load.ts';
import { toBuffer } from '../../node/bytes.ts';
import { WrongUsage } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { formatChanges } from '../formats.ts';
import { contextFor, hasFailed, loadAfresh, passOnWarnings } from '../loading.ts';
import { complain } from '../output.ts';

export default async function print({ target, json, format = json ? 'json' : 'sh' }: Options): Promise<number> {
  if (json && format !== 'json') throw new WrongUsage(`--json contradicts --format ${format}`, 'give one of them');
  const context = contextFor(target);
  const changes = reasonNotToLoad(context) ? NO_CHANGES : (await loadAfresh(context)).changes;
  const { text, leftOut } = formatChanges(changes, format);

  process.stdout.write(toBuffer(text));
  passOnWarnings(context);
  for (const { name, cannotHold } of leftOut)
    complain(`${name}: left out, because the ${format} format cannot hold ${cannotHold}`);
  return hasFailed(context) || leftOut.length > 0 ? 1 : 0;
}
