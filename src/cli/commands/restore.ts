import { applyRestore } from '../../plan/apply.ts';
import { readHistory } from '../../plan/history.ts';
import { chooseRun } from '../../undo/choose-run.ts';
import { planRestore } from '../../undo/restore.ts';
import { WrongUsage } from '../../user/refusal.ts';
import { printable } from '../../user/wording.ts';
import type { Options } from '../catalogue.ts';
import { changeFiles, reportOutcome } from '../changing.ts';
import { say, sayJson } from '../output.ts';

export default async function restore(options: Options): Promise<number> {
  const [id] = options.operands;
  if (id !== undefined && (options.list || !/^\d+$/.test(id))) {
    throw new WrongUsage(
      options.list ? '--list takes no ID' : `"${id}" is not the number of a run`,
      'see "envshim restore --help"',
    );
  }
  if (options.list) return list(options);

  const { outcome, planned: run } = await changeFiles(
    options,
    async (plan, history) => {
      const chosen = chooseRun(history, id);
      await planRestore(plan, chosen, history);
      return chosen;
    },
    applyRestore,
  );
  reportOutcome(outcome, options);
  const exception = outcome.changes.some(({ action }) => action === 'skip') ? ', except for what is skipped above' : '';
  if (!outcome.dryRun && !options.json) say(`Run ${run.id} (${printable(run.command)}) is undone${exception}.`);
  return 0;
}

function list({ json }: Options): number {
  const runs = readHistory().map(({ id, time, command, manifest, state }) => ({ id, time, command, manifest, state }));
  const line = ({ id, time, state, command }: (typeof runs)[number]): string =>
    `${String(id).padStart(3)}  ${new Date(time).toLocaleString('sv').slice(0, 16)}  ${state.padEnd(11)}  ${printable(command)}`;
  if (json) sayJson({ runs });
  else say(runs.length > 0 ? runs.map(line).join('\n') : 'The history is empty.');
  return 0;
}
