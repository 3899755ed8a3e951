import type { Side } from '../../env-file/list-entries.ts';
import { setVariables } from '../../env-file/set.ts';
import { WrongUsage } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { assignmentOperands } from '../operands.ts';
import { reportEdit } from '../reports/saved.ts';

export default async function set(options: Options): Promise<number> {
  const { operands, dryRun = false } = options;
  const side = sideOf(options);
  await reportEdit(options, await setVariables(assignmentOperands(operands), side, dryRun));
  return 0;
}

function sideOf({ prepend, append }: Options): Side | undefined {
  if (prepend && append) throw new WrongUsage('--prepend and --append exclude each other', 'choose one');
  if (prepend) return 'prepend';
  return append ? 'append' : undefined;
}
