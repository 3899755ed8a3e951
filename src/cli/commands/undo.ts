import { useFoldersOfLogin } from '../../migrate/login-folders.ts';
import { applyRestore } from '../../plan/apply.ts';
import { requireSudo } from '../../plan/change.ts';
import { isMigration, isSave, type Run } from '../../plan/history.ts';
import { latestChange } from '../../undo/choose-run.ts';
import { planUndo } from '../../undo/undo.ts';
import { printable } from '../../user/wording.ts';
import type { Options } from '../catalogue.ts';
import { askToGoOn, changeFiles, describeChange, sayIfDryRun } from '../changing.ts';
import { say, sayJson, tell } from '../output.ts';
import { afterSaving } from '../reports/saved.ts';

export default async function undo(options: Options): Promise<number> {
  useFoldersOfLogin();
  let heading = '';
  const { outcome, planned: run } = await changeFiles(
    options,
    async (plan, history) => {
      const latest = latestChange(history);
      heading = `To undo ${describeRun(latest)}:`;
      await planUndo(plan, latest, history);
      return latest;
    },
    applyRestore,
    async (sudo, plan) => {
      if (!options.yes) await askToGoOn(plan, sudo, heading);
      await requireSudo(sudo, true, '');
    },
  );
  const reach = outcome.dryRun ? null : await afterSaving([]);
  if (options.json) {
    sayJson({ ...outcome, id: isSave(run) ? null : outcome.id, command: run.command, time: run.time, reach });
    return 0;
  }
  if (options.yes || outcome.dryRun) say(...outcome.changes.map(describeChange));
  tell(`${outcome.dryRun ? 'Would undo' : 'Undid'} ${describeRun(run)}.`);
  if (isMigration(run) && !outcome.dryRun)
    say('Open a new terminal to go on: open shells lose the variables that had moved.');
  sayIfDryRun(outcome);
  return 0;
}

function describeRun({ command, time }: Run): string {
  return `"envshim ${printable(command)}" of ${new Date(time).toLocaleString('sv').slice(0, 16)}`;
}
