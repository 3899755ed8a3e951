import { hasHookLines } from '../install/setup/hook-lines.ts';
import { isCopy } from '../install/shims/launcher-copies.ts';
import { Disk } from '../plan/disk.ts';
import { isInEffect, type Run } from '../plan/history.ts';
import type { Plan } from '../plan/plan.ts';
import { everyStartupFile, SHELLS } from '../shell/startup-files.ts';
import { isWithin } from '../user/paths.ts';
import { shown } from '../user/places.ts';

/** Says so, on the line that does it, where the plan leaves a startup file without the hook that it has now. */
export function reportLostHooks({ steps, changes, disk }: Plan, history: readonly Run[]): void {
  if (steps.length === 0) return;
  const today = new Disk();
  for (const path of startupFiles(history)) {
    const places = [path, today.realPlace(path), disk.realPlace(path)];
    const change = changes.findLast(
      (each) => !['keep', 'skip'].includes(each.action) && places.some((place) => isWithin(each.path, place)),
    );
    if (!change || !isHooked(path, today) || isHooked(path, disk)) continue;
    const loss = `the hook is gone from ${shown(path)}; "envshim setup shell" puts it back`;
    change.reason = change.reason ? `${change.reason}; ${loss}` : loss;
  }
}

function startupFiles(history: readonly Run[]): Set<string> {
  const usual = everyStartupFile('/etc', SHELLS).flatMap(({ path, owner }) => (owner === 'user' ? path : []));
  const written = history
    .filter((run) => isInEffect(run) && /^(setup|migrate)\b/.test(run.command))
    .flatMap(({ steps }) => steps.flatMap(({ kind, path }) => (kind === 'file' && !isCopy(path) ? path : [])));
  return new Set([...usual, ...written]);
}

function isHooked(path: string, disk: Disk): boolean {
  return disk.target(path)?.kind === 'file' && hasHookLines(disk.read(path).toString('latin1'));
}
