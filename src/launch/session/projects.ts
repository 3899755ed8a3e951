// Inside a project, the project's value wins. Outside it, the files' present value does.
// So a load works on the environment as it would be outside, and the projects go back on top of its result.

import { type Changes, type Environment, filterChanges, NO_CHANGES } from '../base/environment.ts';
import { isReserved } from '../base/own-variables.ts';
import type { Bytes, Files } from '../base/system.ts';
import { entriesBeyond, entriesOf, holdsInOrder, rebase, withoutOneOfEach } from './lists.ts';
import { PROJECT_TOOLS, type Project, type ProjectTool } from './project-tools.ts';
import type { LoadRecord } from './record.ts';
import { digestOf, gave, type RecordedChange } from './recorded-change.ts';

const PATH = 'PATH';
const MOST_PATHS = 5;

/** All the projects that an environment is in, taken as one. */
export interface Projects extends Project {
  tools: readonly ProjectTool[];
}

export const NO_PROJECTS: Projects = { tools: [], saved: NO_CHANGES, entries: [] };

/** What the files themselves have activated is no project. */
export function findProjects(files: Files, environment: Environment, steps: readonly RecordedChange[]): Projects {
  let found = NO_PROJECTS;
  for (const tool of PROJECT_TOOLS) {
    const sign = environment.get(tool.sign);
    if (!sign || steps.some((change) => change.name === tool.sign && gave(change, sign))) continue;
    const { saved, entries } = readProject(tool, sign, environment, files);
    found = {
      tools: [...found.tools, tool],
      saved: new Map([...saved, ...found.saved]),
      entries: [...new Set([...found.entries, ...entries])],
    };
  }
  return found;
}

/** The environment as it would be after leaving them. */
export function outside({ tools, saved, entries }: Projects, inside: Environment): Environment {
  if (tools.length === 0) return inside;
  const path = withoutOneOfEach(entriesOf(inside.get(PATH)), entries).join(':');
  return inside.with(inside.differences(new Map(path ? [[PATH, path], ...saved] : saved)));
}

/** Whether a tool has put back something from before an edit, or a project that kept an edit waiting may be left. */
export function wasRolledBack({ waitsFor, paths }: LoadRecord, environment: Environment): boolean {
  if (waitsFor !== undefined && waitsFor !== signsIn(environment)) return true;
  return paths !== undefined && pathUnder(environment.get(PATH), asPutBack(paths)) !== paths[0];
}

/** The record, with the PATH of an earlier load if a tool has put that back. */
export function afterRollback(record: LoadRecord, environment: Environment): LoadRecord {
  const { paths, steps } = record;
  const list = paths && pathUnder(environment.get(PATH), asPutBack(paths));
  if (!paths || list === paths[0]) return record;
  const change = { before: paths[0], ...stepFor(PATH, steps), name: PATH, list };
  return { ...record, steps: [...steps.filter(({ name }) => name !== PATH), change] };
}

/** A load that was made outside the projects. */
export interface LoadOutside {
  /** What it found, and what the files started from. */
  found: Environment;
  base: Environment;
  earlier: LoadRecord | undefined;
  replacement: { values: Changes; recorded: RecordedChange[] };
  /** It has kept values of the earlier load, and so may not have met an edit that is waiting. */
  isPartial: boolean;
}

export interface LoadInside {
  values: Changes;
  notes: Pick<LoadRecord, 'steps' | 'waitsFor' | 'paths'>;
  /** The tools' own copies of PATH. */
  copies: Changes;
}

/** A name that a project sets keeps its value, and also its earlier step, which tells what leaving will put back. */
export function backInside({ tools, saved }: Projects, inside: Environment, load: LoadOutside): LoadInside {
  const { found, base, earlier, replacement, isPartial } = load;
  if (tools.length === 0)
    return { values: replacement.values, notes: { steps: replacement.recorded }, copies: NO_CHANGES };

  const waiting = filterChanges(found.differences(replacement.values), (name) => saved.has(name));
  const steps = [
    ...replacement.recorded.filter(({ name }) => !waiting.has(name)),
    ...(earlier?.steps.filter(({ name }) => waiting.has(name)) ?? []),
  ];
  const values = filterChanges(replacement.values, (name) => !saved.has(name));
  const path = values.get(PATH);
  if (path) values.set(PATH, rebase(inside.get(PATH) ?? '', found.get(PATH) ?? '', path) ?? null);
  const result = inside.with(values);

  const from = stepFor(PATH, earlier?.steps ?? [])?.list ?? found.get(PATH) ?? '';
  const to = stepFor(PATH, steps)?.list ?? base.get(PATH) ?? '';
  const waits = waiting.size > 0 || (isPartial && earlier?.waitsFor !== undefined);
  const paths = tools.some(({ restoresPath }) => restoresPath)
    ? pathsToExpect(result.get(PATH), to, [from, ...(earlier?.paths ?? [])])
    : undefined;
  const copies = new Map<Bytes, Bytes | null>();
  for (const { pathCopy } of tools) {
    const copy = pathCopy && from !== to ? inside.get(pathCopy) : undefined;
    if (pathCopy && copy) copies.set(pathCopy, rebase(copy, from, to) ?? null);
  }
  return { values, notes: { steps, waitsFor: waits ? signsIn(result) : undefined, paths }, copies };
}

function readProject(tool: ProjectTool, sign: Bytes, environment: Environment, files: Files): Project {
  try {
    const { saved, entries } = tool.read(sign, environment, files);
    const isUsable = (name: Bytes, value: Bytes | null): boolean => !isReserved(name) && !value?.includes('\0');
    return { saved: filterChanges(saved, isUsable), entries };
  } catch {
    // Its values then count as typed by the user.
    return NO_PROJECTS;
  }
}

function signsIn(environment: Environment): string {
  return digestOf(PROJECT_TOOLS.map(({ sign }) => digestOf(environment.get(sign) ?? '')).join());
}

function stepFor(name: Bytes, steps: readonly RecordedChange[]): RecordedChange | undefined {
  return steps.find((change) => change.name === name);
}

/** The oldest are those that a tool has saved. One that would pass for put back already would load at every prompt. */
function pathsToExpect(current: Bytes | undefined, present: Bytes, former: readonly Bytes[]): Bytes[] | undefined {
  const others = [...new Set(former)].filter(
    (path) => path !== present && pathUnder(current, [present, path]) !== path,
  );
  return others.length > 0 ? [present, ...others.slice(1 - MOST_PATHS)] : undefined;
}

/** If mise's hook runs between that tool's and ours, it appends what the former PATH lacks of its own copy. */
function asPutBack(paths: readonly Bytes[]): Bytes[] {
  return [...paths, ...paths.slice(1).map((former) => [former, ...entriesBeyond(paths[0], former)].join(':'))];
}

/** The one of `paths` that `current` was most likely made from; in doubt, the first. */
function pathUnder(current: Bytes | undefined, paths: readonly Bytes[]): Bytes | undefined {
  const present = entriesOf(current);
  const likeness = paths.map((path) => {
    let score = holdsInOrder(current ?? '', path) ? 0.5 : 0;
    for (const entry of new Set(entriesOf(path))) score += present.includes(entry) ? 1 : -1;
    return Math.max(score, 0);
  });
  return paths[likeness.indexOf(Math.max(...likeness))];
}
