import { planAdoption } from '../../dotfiles/adopt/adopt.ts';
import { manifestFor } from '../../dotfiles/manifest-choice.ts';
import { readManifest } from '../../manifest/manifest.ts';
import { applyPlan } from '../../plan/apply.ts';
import { entryAt, realPath } from '../../user/paths.ts';
import { WrongUsage } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { changeFiles, reportOutcome } from '../changing.ts';
import { givenPath } from '../operands.ts';
import { complain } from '../output.ts';

export default async function adopt(options: Options): Promise<number> {
  if (options.operands.includes('')) throw new WrongUsage('a path is empty', 'name a file or a folder');
  const paths = options.operands.flatMap((operand) => givenPath(operand) ?? []);
  const chosen = givenPath(options.manifest);
  // The first adoption starts the manifest of a new repository.
  const mustExist = chosen !== undefined && !entryAt(realPath(chosen))?.isDirectory();
  const { outcome, planned } = await changeFiles(
    options,
    async (plan, history) => {
      const manifest = readManifest(chosen ?? manifestFor(paths, history), { mustExist });
      return { manifest, warnings: await planAdoption(plan, manifest, paths, options.yes === true) };
    },
    (plan, { manifest }) => applyPlan(plan, { command: 'adopt', manifest: manifest.realPath }),
  );
  reportOutcome(outcome, options);
  for (const warning of planned.warnings) complain(warning);
  return 0;
}
