import { planAdoption } from '../../links/adopt/adopt.ts';
import { readManifest } from '../../links/manifest/manifest.ts';
import { applyPlan } from '../../links/plan/apply.ts';
import { entryAt, realPath } from '../../user/paths.ts';
import { WrongUsage } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { changeFiles, reportOutcome } from '../changing.ts';
import { givenPath } from '../operands.ts';

export default async function adopt(options: Options): Promise<number> {
  if (options.operands.includes('')) throw new WrongUsage('a path is empty', 'name a file or a folder');
  const paths = options.operands.flatMap((operand) => givenPath(operand) ?? []);
  const chosen = givenPath(options.manifest);
  // The first adoption starts the manifest of a new repository.
  const mustExist = chosen !== undefined && !entryAt(realPath(chosen))?.isDirectory();
  const { outcome } = await changeFiles(
    options,
    async (plan) => {
      const manifest = readManifest(chosen, { mustExist });
      await planAdoption(plan, manifest, paths, options.yes === true);
      return manifest;
    },
    (plan, manifest) => applyPlan(plan, { command: 'adopt', manifest: manifest.realPath }),
  );
  reportOutcome(outcome, options);
  return 0;
}
