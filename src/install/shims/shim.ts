import { basename, dirname } from 'node:path';
import { toBytes } from '../../hosts/node/bytes.ts';
import { files } from '../../hosts/node/files.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { OWN_NAME } from '../../launch/program/launcher-file.ts';
import { inspectCandidate } from '../../launch/program/search.ts';
import { isShim, pathDirectories, targetOf } from '../../machine/programs.ts';
import type { Plan } from '../../plan/plan.ts';
import { realPath } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { NODE_LAUNCHER_REMEDY, nodeLauncherInterpreter, planCopy } from './launcher-copies.ts';

const PACKAGE_MANAGERS_FOLDERS = ['/bin', '/sbin', '/usr/bin', '/usr/sbin'];

/** Plans a shim at `path`. A hand-made one is taken over. False if the user chose to skip it. */
export async function planShim(plan: Plan, path: string): Promise<boolean> {
  checkName(basename(path));
  checkFolder(path);
  const place = plan.locate(path);
  const oldLink = isShim(place) ? plan.disk.linkAt(place) : undefined;
  if (plan.steps.some((step) => step.kind === 'link' && step.path === place && step.to !== null)) return true;
  if (oldLink === undefined && !(await plan.makeRoom(place))) return false;

  const copy = planCopy(plan, path);
  if (oldLink === copy) plan.changes.push({ action: 'keep', path: place, to: copy });
  else plan.link(place, copy);
  return true;
}

export function checkName(name: string): void {
  if (name === OWN_NAME)
    throw new Refusal('envshim cannot be a shim of itself', 'name the program that you start, such as sway');
  const interpreter = nodeLauncherInterpreter();
  if (interpreter && isShellName(name))
    throw new Refusal(`${name} is a login shell, for which the Node launcher is not safe`, NODE_LAUNCHER_REMEDY);
  if (name === 'node' && interpreter?.endsWith(' node'))
    throw new Refusal('the Node launcher cannot be a shim of the node that runs it', NODE_LAUNCHER_REMEDY);
}

/** A program that is at the shim's place is the target itself, unless it is a wrapper of one further down. */
function checkFolder(path: string): void {
  const present = inspectCandidate(files, toBytes(path));
  if (typeof present === 'string') return;
  const folder = realPath(dirname(path));
  const folders = pathDirectories().map(realPath);
  const other = targetOf(basename(path), path, [present.id]);
  const isFurtherDown =
    other !== undefined && !folders.slice(0, Math.max(folders.indexOf(folder), 0)).includes(realPath(dirname(other)));
  if (isFurtherDown && !PACKAGE_MANAGERS_FOLDERS.includes(folder)) return;
  throw new Refusal(
    `${shown(dirname(path))} is the folder of the real ${basename(path)}`,
    'choose one that comes before it on PATH',
  );
}
