// Whether an edit gets to the running desktop, and a save to the services.

import { ancestorLoad } from '../../launch/session/marks.ts';
import { installedGenerator, pathUnitState, unitPlaces } from '../../machine/systemd.ts';
import { shown } from '../../user/places.ts';
import {
  hasWayIn,
  holdsBack,
  presentVariables,
  reachedPrograms,
  runningDesktops,
  stepLeft,
} from '../running-desktops.ts';
import { type Facts, ok, type Result, warn } from './check.ts';

export async function checkRunningDesktops({ loaded }: Facts): Promise<Result[]> {
  const { configuration } = loaded;
  const results: Result[] = [];
  for (const desktop of runningDesktops()) {
    const { name } = desktop.process;
    const isCurrent = ancestorLoad(await presentVariables(desktop))?.fingerprint === configuration.fingerprint();
    const step = stepLeft(desktop, configuration, isCurrent) ?? (hasWayIn(name) ? holdsBack(name, loaded) : undefined);
    results.push(...(step ? warn(step.problem, step.remedy) : ok(`edits reach ${reachedPrograms(desktop)}`)));
  }
  return results;
}

export function checkPathUnit(): Result[] {
  if (installedGenerator()?.state !== 'ok') return [];
  const state = pathUnitState();
  if (state === 'installed') return ok('a save in your own editor is published to services');
  const problem = `a save in your own editor does not reach services: ${shown(unitPlaces().path)} is ${state}`;
  return warn(problem, `${state === 'foreign' ? 'move it and its service away, then ' : ''}run: envshim setup systemd`);
}
