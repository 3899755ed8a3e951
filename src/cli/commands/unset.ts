import { unsetVariables } from '../../env-file/unset.ts';
import type { Options } from '../catalogue.ts';
import { variableOperands } from '../operands.ts';
import { reportEdit } from '../reports/saved.ts';

export default async function unset(options: Options): Promise<number> {
  const { operands, dryRun = false } = options;
  await reportEdit(options, await unsetVariables(variableOperands(operands), dryRun));
  return 0;
}
