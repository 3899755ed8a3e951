import { unsetVariables } from '../../env-file/unset.ts';
import type { Options } from '../catalogue.ts';
import { variableOperands } from '../operands.ts';
import { reportEdit, savingOf } from '../reports/saved.ts';

export default async function unset(options: Options): Promise<number> {
  await reportEdit(options, await unsetVariables(variableOperands(options.operands), savingOf(options)));
  return 0;
}
