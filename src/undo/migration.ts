// The files of a migration belong together: envshim's give up the variables only if the startup files get them back.

import { applyPatch, structuredPatch } from 'diff';
import { savedContent } from '../plan/history.ts';
import type { Plan } from '../plan/plan.ts';
import type { Step } from '../plan/steps.ts';
import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { holdsUniversals } from './universal-variables.ts';

type FileStep = Step & { kind: 'file' };

/** For a startup file that was edited after the migration. `step` is reversed already. */
export async function giveLinesBack(plan: Plan, step: FileStep): Promise<void> {
  const { path } = step;
  if (patchAroundEdits(plan, step)) return;
  if (!(await plan.makeRoom(path)))
    throw new Refusal(
      `the lines that moved out of ${shown(path)} no longer fit in, and to skip it would lose their variables, so nothing was changed`,
      'use --on-conflict backup, then copy your edits from the backup',
    );
  plan.add({ ...step, path: plan.locate(path), from: null }, { action: 'put back', path });
}

function patchAroundEdits(plan: Plan, { path, from, to }: FileStep): boolean {
  const entry = plan.disk.entryAt(path);
  if (entry?.kind !== 'file' || !from || !to || holdsUniversals(path)) return false;
  const [left, present] = [savedContent(from).toString('latin1'), plan.disk.read(path).toString('latin1')];
  const patch = structuredPatch('', '', left, savedContent(to).toString('latin1'), '', '', { context: 3 });

  // A line that is back already must not come twice.
  const old = new Set(left.split('\n'));
  const added = present.split('\n').filter((line) => /\w/.test(line) && !old.has(line));
  if (patch.hunks.some(({ lines }) => added.some((line) => lines.includes(`+${line}`)))) return false;

  const text = applyPatch(present, patch, { autoConvertLineEndings: false });
  if (text === false) return false;
  plan.write(path, Buffer.from(text, 'latin1'), { mode: entry.mode, owner: entry.owner }, 'your later edits stay');
  return true;
}
