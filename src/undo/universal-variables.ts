// fish rewrites the file of its universal variables all the time, so a change to it is taken back line by line.

import { basename } from 'node:path';
import { savedContent } from '../plan/history.ts';
import type { Plan } from '../plan/plan.ts';
import type { Step } from '../plan/steps.ts';

export function holdsUniversals(path: string): boolean {
  return basename(path) === 'fish_variables';
}

/** `step` is reversed already. False for another file, and where one of the variables has got a new value since. */
export function putBackUniversals(plan: Plan, step: Step): boolean {
  const entry = plan.disk.entryAt(step.path);
  if (!holdsUniversals(step.path) || entry?.kind !== 'file') return false;
  if (step.kind !== 'file' || !step.from || !step.to) return false;
  const [left, found] = [linesOf(savedContent(step.from)), linesOf(savedContent(step.to))];
  const present = linesOf(plan.disk.read(step.path));

  const missing = found.filter((line) => !left.includes(line) && !present.includes(line));
  const names = new Set(missing.flatMap((line) => nameIn(line) ?? []));
  const replaced = present.filter((line) => names.has(nameIn(line) ?? ''));
  if (replaced.some((line) => !left.includes(line))) return false;
  const lines = [...present.filter((line) => !replaced.includes(line)), ...missing];
  const content = Buffer.from(`${lines.join('\n')}\n`, 'latin1');
  plan.write(step.path, content, { mode: entry.mode, owner: entry.owner }, 'with its variables back');
  return true;
}

function linesOf(content: Buffer): string[] {
  return content.toString('latin1').split('\n').filter(Boolean);
}

function nameIn(line: string): string | undefined {
  return /^SETUVAR (?:--\S+ )*([^:]+):/.exec(line)?.[1];
}
