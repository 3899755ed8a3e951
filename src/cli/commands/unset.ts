import { report } from '../../env-file/outcome.ts';
import { unsetVariables } from '../../env-file/unset.ts';
import type { Options } from '../catalogue.ts';
import { variableOperands } from '../operands.ts';

export default async function unset(options: Options): Promise<number> {
  const { operands, dryRun = false } = options;
  return report(options, await unsetVariables(variableOperands(operands), dryRun));
}
