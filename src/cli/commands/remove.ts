import { usualManifest } from '../../dotfiles/manifest-choice.ts';
import { ownEnvironment, system } from '../../hosts/node/system.ts';
import { lastWords, warningOfMovedVariables } from '../../install/last-words.ts';
import { planRemove } from '../../install/remove.ts';
import { findDirectories } from '../../launch/base/directories.ts';
import { forgetAllEntries } from '../../launch/script/cache-file.ts';
import { sudoOrDoas } from '../../machine/programs.ts';
import { readManifest } from '../../manifest/manifest.ts';
import { applyPlan } from '../../plan/apply.ts';
import { NoSudo, type Outcome } from '../../plan/change.ts';
import { WrongUsage } from '../../user/refusal.ts';
import type { Options } from '../catalogue.ts';
import { askToGoOn, changeFiles, reportOutcome } from '../changing.ts';
import { givenPath, programNames } from '../operands.ts';
import { complain, tell, warnBeforeAsking } from '../output.ts';
import { canAsk } from '../prompts.ts';

export default async function remove(options: Options): Promise<number> {
  const { all = false } = options;
  const names = programNames(options.operands);
  if (names.length === 0 && !all) throw new WrongUsage('remove needs NAME... or --all', 'see "envshim remove --help"');

  const warning = names.length === 0 ? warningOfMovedVariables() : [];
  const asks = warning.length > 0 && !options.yes && !options.dryRun && !options.json && canAsk();
  if (asks) {
    const planned = await carryOut({ ...options, dryRun: true }, names, { maySudo: true });
    warnBeforeAsking(warning);
    await askToGoOn(planned, []);
  }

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
  if (warning.length > 0 && !asks && !options.json) tell('', ...warning);
  if (!isComplete)
    complain(`${sudoOrDoas()} failed, so what needs root stays (run this again where it can ask for a password)`);
  else if (names.length === 0 && !outcome.dryRun && !options.json) tell('', ...lastWords(directories));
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
      // To uninstall this machine is no reason to edit a repository.
      const manifest = readManifest(givenPath(options.manifest) ?? (names.length > 0 ? usualManifest() : undefined));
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
