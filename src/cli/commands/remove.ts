import { dirname } from 'node:path';
import { toText } from '../../hosts/node/bytes.ts';
import { ownEnvironment, system } from '../../hosts/node/system.ts';
import { planRemove } from '../../install/remove.ts';
import { type Directories, findDirectories } from '../../launch/base/directories.ts';
import { forgetAllEntries } from '../../launch/script/cache-file.ts';
import { readManifest } from '../../manifest/manifest.ts';
import { isDebianPackage, PACKAGED_LAUNCHER } from '../../package-files.ts';
import { applyPlan } from '../../plan/apply.ts';
import { NoSudo, type Outcome } from '../../plan/change.ts';
import { isWritable } from '../../plan/permissions.ts';
import { entryAt } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { WrongUsage } from '../../user/refusal.ts';
import { printable } from '../../user/wording.ts';
import type { Options } from '../catalogue.ts';
import { changeFiles, reportOutcome } from '../changing.ts';
import { givenPath, programNames } from '../operands.ts';
import { complain, say } from '../output.ts';

export default async function remove(options: Options): Promise<number> {
  const { all = false } = options;
  const names = programNames(options.operands);
  if (names.length === 0 && !all) throw new WrongUsage('remove needs NAME... or --all', 'see "envshim remove --help"');

  let isComplete = true;
  const outcome = await carryOut(options, names, { maySudo: true }).catch((error: unknown) => {
    // An account without sudo must still get rid of its own hook.
    if (!(error instanceof NoSudo) || names.length > 0) throw error;
    isComplete = false;
    return carryOut(options, names, { maySudo: false });
  });
  const directories = findDirectories(system, ownEnvironment());
  if (all && !outcome.dryRun) forgetAllEntries(system.files, directories);
  reportOutcome(outcome, options);
  if (!isComplete) complain('sudo failed, so what needs root stays (run this again where sudo can ask for a password)');
  else if (names.length === 0 && !outcome.dryRun && !options.json) say('', ...lastWords(directories));
  return isComplete ? 0 : 1;
}

async function carryOut(
  options: Options,
  names: readonly string[],
  { maySudo }: { maySudo: boolean },
): Promise<Outcome> {
  const { all = false } = options;
  const { outcome } = await changeFiles(
    options,
    (plan, history) => {
      const manifest = readManifest(givenPath(options.manifest));
      return {
        edit: planRemove(plan, { names, copiesToo: all, maySudo }, manifest, history),
        manifest: manifest.realPath,
      };
    },
    (plan, planned) =>
      applyPlan(plan, { command: ['remove', ...names, ...(all ? ['--all'] : [])].join(' '), ...planned }),
  );
  return outcome;
}

function lastWords({ state, cache, moved }: Directories): string[] {
  const folders = new Set([state, cache, moved?.state, moved?.cache].flatMap((path) => (path ? toText(path) : [])));
  const left = [...folders].filter(entryAt).map((path) => printable(shown(path)));
  const hasFiles = [places().script, places().envFile].some(entryAt);
  const uninstall = isDebianPackage()
    ? 'sudo apt purge envshim'
    : `${isWritable(dirname(PACKAGED_LAUNCHER)) ? '' : 'sudo '}npm uninstall -g envshim (or the same with the package manager that installed it)`;
  return [
    ...(left.length > 0
      ? [`envshim's own records stay in ${left.join(' and ')}. Delete them once you need no backup and no "restore".`]
      : []),
    ...(isDebianPackage() && hasFiles
      ? ["The package's hook and generator go on loading your variables until it is removed."]
      : []),
    `${hasFiles ? 'Your own files stay. ' : ''}Unless another account uses envshim, finish with: ${uninstall}`,
  ];
}
