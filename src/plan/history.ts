import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { ManifestEdit } from '../manifest/edit.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { writeAtomically } from '../user/user-file.ts';
import { type FileVersion, type Step, versionsIn } from './steps.ts';

/** 2 adds the `source` of copies and hard links. A run without any is still written as 1, which 0.3 can undo. */
const FORMAT = 2;

/** One run that changed files. It is on disk before the first step, so a killed run can be undone too. */
export interface Run {
  version: number;
  id: number;
  time: string;
  command: string;
  /** The real path of the manifest that it worked from. */
  manifest: string;
  edit?: ManifestEdit;
  state: 'unfinished' | 'done' | 'rolled back' | 'restored';
  steps: Step[];
}

export interface MadeLink {
  destination: string;
  manifest: string;
}

/** A run in a moved folder whose number is taken goes by a higher one. */
const RENUMBERING = 1000;

function folder(): string {
  return join(places().state, 'history');
}

/** The history's own folder, and then the one that 0.3 used if the script moves XDG_STATE_HOME. */
function folders(): string[] {
  const { movedState } = places();
  return movedState ? [folder(), join(movedState, 'history')] : [folder()];
}

function idsIn(directory: string): number[] {
  const names = existsSync(directory) ? readdirSync(directory) : [];
  return names
    .filter((name) => /^\d+\.json$/.test(name))
    .map((name) => Number.parseInt(name, 10))
    .sort((one, other) => one - other);
}

function runFiles(): Map<number, string> {
  const files = new Map<number, string>();
  for (const directory of folders()) {
    for (const stored of idsIn(directory)) {
      let id = stored;
      while (files.has(id)) id += RENUMBERING;
      files.set(id, join(directory, `${stored}.json`));
    }
  }
  return files;
}

export function nextRunId(): number {
  const taken = runFiles();
  let id = Math.max(...folders().map((directory) => idsIn(directory).at(-1) ?? 0)) + 1;
  while (taken.has(id)) id++;
  return id;
}

/** Oldest first. */
export function readHistory(): Run[] {
  const runs = [...runFiles()].map(([id, path]) => {
    const run = parseRun(readFileSync(path, 'utf8'));
    if (!run)
      throw new Refusal(`${shown(path)}: damaged`, 'move it away; the backups that it lists stay beside their files');
    if (run.version > FORMAT) throw new Refusal(`${shown(path)}: written by a newer envshim`, 'upgrade envshim');
    return { ...run, id };
  });
  // Numbers tell the order within one folder, even if the clock was set back.
  return places().movedState ? runs.sort((one, other) => Date.parse(one.time) - Date.parse(other.time)) : runs;
}

export function saveRun(run: Omit<Run, 'version'>): void {
  const path = runFiles().get(run.id) ?? join(folder(), `${run.id}.json`);
  const version = run.steps.flatMap(versionsIn).some(({ source }) => source) ? FORMAT : 1;
  savePrivately(path, `${JSON.stringify({ version, ...run })}\n`);
}

export function saveContent(content: Buffer, digest: string): void {
  if (!existsSync(join(folder(), digest))) savePrivately(join(folder(), digest), content);
}

export function savedContent({ digest }: FileVersion): Buffer {
  const holder = folders().find((directory) => existsSync(join(directory, digest)));
  return readFileSync(join(holder ?? folder(), digest));
}

export function isInEffect({ state }: Run): boolean {
  return state === 'done' || state === 'unfinished';
}

/** The links that envshim made and has not removed, by path. Somebody else may have changed them since. */
export function madeLinks(history: readonly Run[]): Map<string, MadeLink> {
  const links = new Map<string, MadeLink>();
  for (const { steps, manifest } of history.filter(isInEffect)) {
    for (const step of steps) {
      if (step.kind !== 'link') continue;
      if (step.to === null) links.delete(step.path);
      else links.set(step.path, { destination: step.to, manifest });
    }
  }
  return links;
}

function savePrivately(path: string, content: Buffer | string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  writeAtomically(path, content, 0o600);
}

function parseRun(json: string): Run | undefined {
  try {
    const run = JSON.parse(json) as Run;
    return run.version > FORMAT || Array.isArray(run.steps) ? run : undefined;
  } catch {
    return undefined;
  }
}
