// A command that saves one of the user's files, as `set` does, makes a run like any other, and asks nothing.

import { refuseAnothersFolders } from '../user/other-accounts.ts';
import { writeAtomically } from '../user/user-file.ts';
import { applyPlan } from './apply.ts';
import { canKeepSaves, forgetOldSaves, nextRunId, nextSaveId } from './history.ts';
import { Plan } from './plan.ts';

export interface SavedFile {
  realPath: string;
  content: Buffer;
  mode: number;
}

/** The caller holds the lock. `command` is shown later, and so must hold no value. */
export async function saveFiles(command: string, files: readonly SavedFile[]): Promise<void> {
  refuseAnothersFolders();
  if (!canKeepSaves()) {
    // To mend a variable matters more than to be able to undo that.
    for (const { realPath, content, mode } of files) writeAtomically(realPath, content, mode);
    return;
  }
  const plan = new Plan(nextSaveId(), [], async () => 'abort');
  for (const { realPath, content, mode } of files) plan.write(plan.locate(realPath), content, { mode });
  try {
    await applyPlan(plan, { command, manifest: '', before: nextRunId() });
  } finally {
    forgetOldSaves();
  }
}
