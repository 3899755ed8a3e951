import { dirname, join } from 'node:path';
import type { Entry } from '../../plan/disk.ts';
import type { Plan } from '../../plan/plan.ts';
import { isWithin } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { parentsOf } from '../unfold.ts';

/** Moves a file or a folder to a free place, on any file system. */
export function planMove(plan: Plan, from: string, to: string): void {
  const place = plan.locate(to, isInPrivateFolder(plan, from) ? { mode: 0o700 } : {});
  if (plan.disk.entryAt(from)?.device === plan.disk.deviceOf(dirname(place))) {
    plan.move(from, place);
    return;
  }
  const reported = plan.changes.length;
  copyAll(plan, from, place);
  removeAll(plan, from);
  plan.changes.length = reported;
  plan.changes.push({ action: 'move', path: from, to: place });
}

/** What others could not reach must not land in a new folder that they can enter. */
function isInPrivateFolder({ disk }: Plan, path: string): boolean {
  const home = disk.realPath(places().home);
  return parentsOf(path).some(
    (parent) => !isWithin(parent, home) && ((disk.entryAt(parent)?.mode ?? 0o755) & 0o077) === 0,
  );
}

function copyAll(plan: Plan, from: string, to: string): void {
  const { kind, mode, owner, destination } = plan.disk.entryAt(from) as Entry;
  if (kind === 'other')
    throw new Refusal(`${shown(from)} is a socket, pipe or device, and cannot go to another file system`, 'remove it');
  if (destination !== undefined) plan.link(to, destination);
  else if (kind === 'file') plan.write(to, plan.disk.read(from), { mode, owner });
  else {
    plan.add({ kind: 'folder', path: to, from: null, to: { mode, owner } });
    for (const name of plan.disk.list(from)) copyAll(plan, join(from, name), join(to, name));
  }
}

function removeAll(plan: Plan, place: string): void {
  if (plan.disk.entryAt(place)?.kind !== 'folder') {
    plan.remove(place);
    return;
  }
  for (const name of plan.disk.list(place)) removeAll(plan, join(place, name));
  plan.removeFolder(place);
}
