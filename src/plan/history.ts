import { accessSync, constants, existsSync, mkdirSync, readdirSync, readFileSync, unlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { attempt } from '../hosts/node/files.ts';
import type { ManifestEdit } from '../manifest/edit.ts';
import { textAt } from '../user/paths.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { writeAtomically } from '../user/user-file.ts';
import { type FileVersion, type Step, versionsIn } from './steps.ts';

/** The highest that can be read. `formatOf` says what each adds. */
const FORMAT = 3;

/** One run that changed files. It is on disk before the first step, so a killed run can be undone too. */
export interface Run {
  version: number;
  id: number;
  time: string;
  command: string;
  /** The real path of the manifest that it worked from. */
  manifest: string;
  edit?: ManifestEdit;
  /** Only a save has this: the number that the next other run was going to get. */
  before?: number;
  state: 'unfinished' | 'done' | 'rolled back' | 'restored';
  steps: Step[];
}

export interface MadeLink {
  destination: string;
  manifest: string;
}

/** A run in a moved folder whose number is taken goes by a higher one. */
const RENUMBERING = 1000;
const MOST_SAVES = 100;

function folder(): string {
  return join(places().state, 'history');
}

/** Saves are the runs of `set` and its like. They are many, and only `undo` reads them, so they are numbered apart. */
function savesFolder(): string {
  return join(folder(), 'saves');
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
  const runs = [...runFiles()].map(([id, path]) => readRun(id, path));
  // Numbers tell the order within one folder, even if the clock was set back.
  return places().movedState ? runs.sort((one, other) => Date.parse(one.time) - Date.parse(other.time)) : runs;
}

export function saveRun(run: Omit<Run, 'version'>): void {
  const path = isSave(run) ? fileOfSave(run.id) : (runFiles().get(run.id) ?? join(folder(), `${run.id}.json`));
  savePrivately(path, `${JSON.stringify({ version: formatOf(run.steps), ...run })}\n`);
}

/** The lowest that holds these steps, so that an older release can still undo them. */
function formatOf(steps: readonly Step[]): number {
  if (steps.some(({ group }) => group !== undefined)) return 3;
  if (steps.flatMap(versionsIn).some(({ isWithheld }) => isWithheld)) return 3;
  return steps.flatMap(versionsIn).some(({ source }) => source) ? 2 : 1;
}

export function saveContent(content: Buffer, digest: string, run: Pick<Run, 'before'>): void {
  const path = join(isSave(run) ? savesFolder() : folder(), digest);
  if (!existsSync(path)) savePrivately(path, content);
}

export function savedContent(version: FileVersion): Buffer {
  return readFileSync(placeOfContent(version));
}

export function placeOfContent({ digest }: FileVersion): string {
  const holder = [...folders(), savesFolder()].find((directory) => existsSync(join(directory, digest)));
  return join(holder ?? folder(), digest);
}

export function isInEffect({ state }: Run): boolean {
  return state === 'done' || state === 'unfinished';
}

export function isSave({ before }: Pick<Run, 'before'>): boolean {
  return before !== undefined;
}

export function isMigration({ command }: Pick<Run, 'command'>): boolean {
  return /^migrate\b/.test(command);
}

export function wasSavedAfter({ before = 0, time }: Run, run: Run): boolean {
  return places().movedState ? Date.parse(time) >= Date.parse(run.time) : before > run.id;
}

export function canKeepSaves(): boolean {
  const errno = attempt(() => {
    mkdirSync(savesFolder(), { recursive: true, mode: 0o700 });
    accessSync(savesFolder(), constants.W_OK);
  });
  return errno === undefined;
}

export function nextSaveId(): number {
  return (idsIn(savesFolder()).at(-1) ?? 0) + 1;
}

/** Oldest first. */
export function readSaves(): Run[] {
  return idsIn(savesFolder()).map((id) => readRun(id, fileOfSave(id)));
}

/** Keeps the latest that are in effect, and only their contents, since an old one may hold a secret. */
export function forgetOldSaves(): void {
  const directory = savesFolder();
  const saves = idsIn(directory).flatMap((id) => {
    const run = parseRun(textAt(fileOfSave(id)));
    return run ? { ...run, id } : [];
  });
  if (saves.some(({ version }) => version > FORMAT)) return;
  const kept = saves.filter(isInEffect).slice(-MOST_SAVES);
  const needed = new Set(
    kept.flatMap(({ id, steps }) => [`${id}.json`, ...steps.flatMap(versionsIn).map(({ digest }) => digest)]),
  );
  for (const name of readdirSync(directory)) if (!needed.has(name)) unlinkSync(join(directory, name));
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

function fileOfSave(id: number): string {
  return join(savesFolder(), `${id}.json`);
}

function readRun(id: number, path: string): Run {
  const run = parseRun(readFileSync(path, 'utf8'));
  if (!run)
    throw new Refusal(`${shown(path)}: damaged`, 'move it away; the backups that it lists stay beside their files');
  if (run.version > FORMAT) throw new Refusal(`${shown(path)}: written by a newer envshim`, 'upgrade envshim');
  return { ...run, id };
}

function parseRun(json: string): Run | undefined {
  try {
    const run = JSON.parse(json) as Run;
    return run.version > FORMAT || Array.isArray(run.steps) ? run : undefined;
  } catch {
    return undefined;
  }
}
