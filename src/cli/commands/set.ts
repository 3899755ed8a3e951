import type { Side } from '../../env-file/meant.ts';
import { setVariables } from '../../env-file/set.ts';
import { WrongUsage } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { assignmentOperands } from '../operands.ts';
import { reportEdit, savingOf } from '../reports/saved.ts';

export default async function set(options: Options): Promise<number> {
  const side = sideOf(options);
  const typed = assignmentOperands(options.operands).map((operand) => ({ ...operand, side }));
  await reportEdit(options, await setVariables(typed, savingOf(options)));
  return 0;
}

function sideOf({ prepend, append }: Options): Side | undefined {
  if (prepend && append) throw new WrongUsage('--prepend and --append exclude each other', 'choose one');
  if (prepend) return 'prepend';
  return append ? 'append' : undefined;
}
