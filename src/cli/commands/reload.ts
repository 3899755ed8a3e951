import { reloadFiles } from '../../env-file/reload.ts';
import type { Options } from '../catalogue.ts';
import { complain, sayJson, tell } from '../output.ts';
import { describeReach } from '../reports/saved.ts';

export default async function reload({ json }: Options): Promise<number> {
  const { reach, warnings } = await reloadFiles();
  for (const warning of warnings) complain(warning);
  if (json) sayJson({ reloaded: reach !== undefined, warnings, reach: reach ?? null });
  else if (reach) tell(['Reloaded.', ...describeReach(reach)].join(' '));
  else complain('nothing was reloaded, so shells and services keep their values');
  return reach ? 0 : 1;
}
