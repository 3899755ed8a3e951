import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { places, shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { writeAtomically } from '../../user/user-file.ts';
import type { ManifestEdit } from '../manifest/edit.ts';
import type { FileVersion, Step } from './steps.ts';

const FORMAT = 1;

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

function folder(): string {
  return join(places().state, 'history');
}

function runIds(): number[] {
  const names = existsSync(folder()) ? readdirSync(folder()) : [];
  return names
    .filter((name) => /^\d+\.json$/.test(name))
    .map((name) => Number.parseInt(name, 10))
    .sort((one, other) => one - other);
}

export function nextRunId(): number {
  return (runIds().at(-1) ?? 0) + 1;
}

/** Oldest first. */
export function readHistory(): Run[] {
  return runIds().map((id) => {
    const path = join(folder(), `${id}.json`);
    const run = parseRun(readFileSync(path, 'utf8'));
    if (!run)
      throw new Refusal(`${shown(path)}: damaged`, 'move it away; the backups that it lists stay beside their files');
    if (run.version > FORMAT) throw new Refusal(`${shown(path)}: written by a newer envshim`, 'upgrade envshim');
    return run;
  });
}

export function saveRun(run: Omit<Run, 'version'>): void {
  savePrivately(`${run.id}.json`, `${JSON.stringify({ version: FORMAT, ...run })}\n`);
}

export function saveContent(content: Buffer, digest: string): void {
  if (!existsSync(join(folder(), digest))) savePrivately(digest, content);
}

export function savedContent({ digest }: FileVersion): Buffer {
  return readFileSync(join(folder(), digest));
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

function savePrivately(name: string, content: Buffer | string): void {
  mkdirSync(folder(), { recursive: true, mode: 0o700 });
  writeAtomically(join(folder(), name), content, 0o600);
}

function parseRun(json: string): Run | undefined {
  try {
    const run = JSON.parse(json) as Run;
    return run.version > FORMAT || Array.isArray(run.steps) ? run : undefined;
  } catch {
    return undefined;
  }
}
