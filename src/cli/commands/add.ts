import { usualManifest } from '../../dotfiles/manifest-choice.ts';
import { planAdd } from '../../install/shims/add.ts';
import { adviceAfterAdding } from '../../install/shims/advice.ts';
import { wayOut } from '../../install/shims/way-out.ts';
import { readManifest } from '../../manifest/manifest.ts';
import { applyPlan } from '../../plan/apply.ts';
import { printable } from '../../user/wording.ts';
import type { Options } from '../catalogue.ts';
import { changeFiles, reportOutcome } from '../changing.ts';
import { givenPath, programNames } from '../operands.ts';
import { colours, row, say } from '../output.ts';

export default async function add(options: Options): Promise<number> {
  const names = programNames(options.operands);
  const { outcome, planned } = await changeFiles(
    options,
    async (plan, history) => {
      const manifest = readManifest(givenPath(options.manifest) ?? usualManifest(), { mustExist: false });
      const added = await planAdd(plan, { names, directory: givenPath(options.dir) }, manifest, history);
      return { ...added, manifest: manifest.realPath };
    },
    (plan, { edit, manifest }) => applyPlan(plan, { command: `add ${names.join(' ')}`, manifest, edit }),
  );

  const advice = adviceAfterAdding(planned.shims);
  reportOutcome(outcome, options, { advice });
  if (options.json) return 0;
  for (const { problem, remedy } of advice) say('', row(colours.yellow('warning'), 9, problem, remedy));
  if (planned.shims.length > 0 && !outcome.dryRun)
    say('', ...wayOut(planned.shims, outcome.sudo.length > 0).map(printable));
  return 0;
}
