// On leaving a project, direnv puts back the values that it saved on entering. After an edit those are outdated.

import type { Environment } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import { createStep, digestOf, type Step } from './recorded-change.ts';

const PROJECT = 'DIRENV_DIR';
const UNSET = '';

/** A variable of the earlier load. */
interface Earlier {
  step: Step;
  origin: Bytes | undefined;
  fate: string;
}

/** Inside a project: `steps`, with a note on each of what direnv may put back. */
export function expectingDirenv(inherited: Environment, earlier: readonly Earlier[], steps: Step[]): Step[] {
  if (!inherited.has(PROJECT)) return steps;
  const noted = new Map(steps.map((step) => [step.name, step]));
  const known = new Set(earlier.map(({ step }) => step.name));
  for (const step of steps)
    if (!known.has(step.name) && step.before !== undefined) noted.set(step.name, { ...step, outdated: UNSET });
  for (const { step, origin, fate } of earlier) {
    const outdated =
      step.outdated ?? (fate === 'theirs' ? (step.after ?? (step.list && digestOf(step.list))) : undefined);
    const latest = noted.get(step.name) ?? createStep(step.name, origin, origin ?? null);
    if (outdated !== undefined) noted.set(step.name, { ...latest, outdated });
  }
  return [...noted.values()];
}

export function hasLeftProject({ outdated }: Step, environment: Environment): boolean {
  return outdated !== undefined && !environment.has(PROJECT);
}

/** The step as it stands once the project is left: a value that direnv has put back counts as the load's. */
export function afterDirenv(recorded: Step, environment: Environment): Step {
  if (!hasLeftProject(recorded, environment)) return recorded;
  const { outdated, ...step } = recorded;
  const current = environment.get(step.name);
  if (current === undefined) return outdated === UNSET ? { name: step.name } : step;
  return digestOf(current) === outdated ? { name: step.name, before: step.before, after: outdated } : step;
}
