import { formatLoad } from '../../formats/load.ts';
import { toBuffer } from '../../hosts/node/bytes.ts';
import { contextFor, hasFailed } from '../../user/loading.ts';
import { WrongUsage } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { complain } from '../output.ts';

export default async function print({ target, json, format = json ? 'json' : 'sh' }: Options): Promise<number> {
  if (json && format !== 'json') throw new WrongUsage(`--json contradicts --format ${format}`, 'give one of them');
  const context = contextFor(target);
  const { text, leftOut } = await formatLoad(context, format);

  process.stdout.write(toBuffer(text));
  for (const { message } of context.warnings) complain(message);
  for (const { name, cannotHold } of leftOut)
    complain(`${name}: left out, because the ${format} format cannot hold ${cannotHold}`);
  return hasFailed(context) || leftOut.length > 0 ? 1 : 0;
}
