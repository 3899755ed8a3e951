// Whether an edit gets to the running desktop, and a save to the services.

import { isManagerRunning } from '../../launch/session/systemd.ts';
import { installedGenerator, isSystemdRunning, PATH_UNIT, pathUnitState, unitPlaces } from '../../machine/systemd.ts';
import { withHelpers } from '../../user/helpers.ts';
import { contextFor } from '../../user/loading.ts';
import { shown } from '../../user/places.ts';
import { askDesktop, reachedPrograms, runningDesktops, stepLeft } from '../running-desktops.ts';
import { type Facts, ok, type Result, warn } from './check.ts';

export async function checkRunningDesktops({ loaded }: Facts): Promise<Result[]> {
  const results: Result[] = [];
  for (const desktop of runningDesktops()) {
    const step = stepLeft(await askDesktop(desktop), loaded.configuration, loaded);
    results.push(...(step ? warn(step.problem, step.remedy) : ok(`edits reach ${reachedPrograms(desktop)}`)));
  }
  return results;
}

export async function checkPathUnit(): Promise<Result[]> {
  if (!isSystemdRunning() || installedGenerator()?.state !== 'ok') return [];
  const onDisk = pathUnitState();
  const state = onDisk === 'installed' && (await isPathUnitStopped()) ? 'stopped' : onDisk;
  if (state === 'installed') return ok('a save in your own editor is published to services');
  const problem = `a save in your own editor does not reach services: ${shown(unitPlaces().path)} is ${state}`;
  return warn(problem, `${state === 'foreign' ? 'move it and its service away, then ' : ''}run: envshim setup systemd`);
}

async function isPathUnitStopped(): Promise<boolean> {
  const context = contextFor();
  if (!isManagerRunning(context)) return false;
  const answer = await withHelpers(context, (helpers) => helpers.systemctl(['show', '-p', 'ActiveState', PATH_UNIT]));
  return !('cause' in answer) && /^ActiveState=(inactive|failed)$/m.test(answer.output(1) ?? '');
}
