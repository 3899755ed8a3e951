import { findDirectories } from '../../launch/base/directories.ts';
import { forgetAllEntries } from '../../launch/script/cache-file.ts';
import { readManifest } from '../../links/manifest/manifest.ts';
import { applyPlan } from '../../links/plan/apply.ts';
import { planRemove } from '../../links/shims/remove.ts';
import { ownEnvironment, system } from '../../node/system.ts';
import { WrongUsage } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { changeFiles, reportOutcome } from '../changing.ts';
import { givenPath, programNames } from '../operands.ts';
import { say } from '../output.ts';

export default async function remove(options: Options): Promise<number> {
  const { all = false } = options;
  const names = programNames(options.operands);
  if (names.length === 0 && !all) throw new WrongUsage('remove needs NAME... or --all', 'see "envshim remove --help"');

  const { outcome } = await changeFiles(
    options,
    (plan, history) => {
      const manifest = readManifest(givenPath(options.manifest));
      return {
        edit: planRemove(plan, { names, copiesToo: all }, manifest, history),
        manifest: manifest.realPath,
      };
    },
    (plan, planned) =>
      applyPlan(plan, { command: ['remove', ...names, ...(all ? ['--all'] : [])].join(' '), ...planned }),
  );
  if (all && !outcome.dryRun) forgetAllEntries(system.files, findDirectories(system, ownEnvironment()));
  reportOutcome(outcome, options);
  if (names.length === 0 && !outcome.dryRun && !options.json)
    say('', 'Your script stays. To finish, run: npm uninstall -g envshim');
  return 0;
}
