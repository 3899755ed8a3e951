import { type Directories, findDirectories } from '../../launch/base/directories.ts';
import { forgetAllEntries } from '../../launch/script/cache-file.ts';
import { readManifest } from '../../links/manifest/manifest.ts';
import { applyPlan } from '../../links/plan/apply.ts';
import { planRemove } from '../../links/shims/remove.ts';
import { toText } from '../../node/bytes.ts';
import { ownEnvironment, system } from '../../node/system.ts';
import { isDebianPackage } from '../../package-files.ts';
import { entryAt } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { WrongUsage } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { changeFiles, reportOutcome } from '../changing.ts';
import { givenPath, programNames } from '../operands.ts';
import { printable, say } from '../output.ts';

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
  const directories = findDirectories(system, ownEnvironment());
  if (all && !outcome.dryRun) forgetAllEntries(system.files, directories);
  reportOutcome(outcome, options);
  if (names.length === 0 && !outcome.dryRun && !options.json) say('', ...lastWords(directories));
  return 0;
}

function lastWords({ state, cache, moved }: Directories): string[] {
  const folders = new Set([state, cache, moved?.state, moved?.cache].flatMap((path) => (path ? toText(path) : [])));
  const left = [...folders].filter(entryAt).map((path) => printable(shown(path)));
  const uninstall = isDebianPackage()
    ? 'sudo apt purge envshim'
    : 'npm uninstall -g envshim (or the same with the package manager that installed it)';
  return [
    ...(left.length > 0
      ? [`envshim's own records stay in ${left.join(' and ')}. Delete them once you need no backup and no "restore".`]
      : []),
    ...(isDebianPackage()
      ? ["The package's hook and generator go on loading your variables until it is removed."]
      : []),
    `Your script stays. To finish, run: ${uninstall}`,
  ];
}
