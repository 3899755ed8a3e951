import type { ChangeReach } from '../../env-file/after-saving.ts';
import { reloadFiles } from '../../env-file/reload.ts';
import type { Options } from '../catalogue.ts';
import { complain, say, sayJson } from '../output.ts';
import { describeStepsLeft } from '../reports/saved.ts';

export default async function reload({ json }: Options): Promise<number> {
  const { reach, warnings } = await reloadFiles();
  for (const warning of warnings) complain(warning);
  if (json) sayJson({ reloaded: reach !== undefined, warnings, reach: reach ?? null });
  else if (reach) say(`Reloaded, for ${receivers(reach)}.`, ...describeStepsLeft(reach));
  else complain('nothing was reloaded, so shells and services keep their values');
  return reach ? 0 : 1;
}

function receivers({ shells, services, desktops }: ChangeReach): string {
  return new Intl.ListFormat('en').format([
    ...(shells === 'prompt' ? ['open shells at their next prompt'] : []),
    'new launches',
    ...desktops.map((name) => `new programs of ${name}`),
    ...(services.length > 0 ? ['services that start from now on'] : []),
  ]);
}
