import { basename, join } from 'node:path';
import { isShim } from '../../machine/programs.ts';
import type { ManifestEdit } from '../../manifest/edit.ts';
import type { Manifest } from '../../manifest/manifest.ts';
import type { Run } from '../../plan/history.ts';
import { isWritable, nearestExisting } from '../../plan/permissions.ts';
import type { Plan } from '../../plan/plan.ts';
import { entryAt } from '../../user/paths.ts';
import { planAdd } from '../shims/add.ts';
import { desktopsToShim } from '../shims/desktops.ts';
import { withFallback } from '../shims/exec-lines.ts';
import { type Advice, adviseOnNewShim } from '../shims/login-advice.ts';
import { FOR_EVERYONE } from '../shims/place.ts';
import { leftForRoot, type PartResult } from './part.ts';

/** Plans a shim where greeters look, for each installed desktop that the generator would not reach. */
export async function planDesktop(
  plan: Plan,
  { manifest, history, maySudo }: { manifest: Manifest; history: readonly Run[]; maySudo: boolean },
): Promise<PartResult & { edit?: ManifestEdit }> {
  const part = 'desktop';
  const wanted = desktopsToShim().map((name) => join(FOR_EVERYONE, name));
  if (wanted.length === 0) return { part, state: 'absent', message: 'no installed desktop needs a shim', advice: [] };

  const taken = wanted.filter((path) => entryAt(path) && !isShim(path));
  const shims = wanted.filter((path) => !taken.includes(path));
  const mayWrite = maySudo || isWritable(nearestExisting(FOR_EVERYONE));
  if (!mayWrite && !shims.every(isShim)) return leftForRoot(part, FOR_EVERYONE);

  const names = shims.map((path) => basename(path));
  const added = mayWrite ? await planAdd(plan, { names, directory: FOR_EVERYONE }, manifest, history) : undefined;
  const advice = [...taken.map(adviseOnTaken), ...shims.flatMap(adviseOnNewShim)];
  const message =
    names.length > 0 ? `the next login to ${names.join(' or ')} gets the variables` : 'no desktop could be shimmed';
  return { part, state: advice.length > 0 ? 'left' : 'set up', message, advice, ...(added && { edit: added.edit }) };
}

/** It is the desktop itself, built by hand, or somebody's wrapper of it. */
function adviseOnTaken(path: string): Advice {
  return {
    problem: `${path} is a program, so no shim can go there`,
    remedy: `in its session file, write: Exec=${withFallback('command -v envshim >/dev/null', ['envshim', 'run', path], [path])}`,
  };
}
