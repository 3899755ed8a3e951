import { runHook } from '../../links/manifest/hooks.ts';
import { type Manifest, readManifest } from '../../links/manifest/manifest.ts';
import { applyPlan } from '../../links/plan/apply.ts';
import { planPrune, planSync } from '../../links/sync.ts';
import type { Options } from '../catalogue.ts';
import { changeFiles, reportOutcome } from '../changing.ts';
import { givenPath } from '../operands.ts';
import { complain } from '../output.ts';

export default async function sync(options: Options): Promise<number> {
  const read = (): Manifest => readManifest(givenPath(options.manifest), { mustExist: true });
  const hookOutput = options.json ? 'stderr' : 'stdout';
  // Hooks run outside the lock, since they may call envshim.
  if (!options.dryRun) await runHook(read(), 'before', hookOutput);

  const { outcome, planned } = await changeFiles(
    options,
    async (plan, history) => {
      const manifest = read();
      const notInstalled = await planSync(plan, manifest, history);
      if (options.prune) planPrune(plan, manifest, history);
      return { manifest, notInstalled };
    },
    (plan, { manifest }) =>
      applyPlan(plan, { command: options.prune ? 'sync --prune' : 'sync', manifest: manifest.realPath }),
  );
  reportOutcome(outcome, options);
  for (const name of planned.notInstalled)
    complain(`${name} got no shim, because it is not on PATH (install it, or limit its entry with "when")`);

  if (!options.dryRun) await runHook(planned.manifest, 'after', hookOutput);
  return planned.notInstalled.length > 0 ? 1 : 0;
}
