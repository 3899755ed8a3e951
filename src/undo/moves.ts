import { basename, dirname, resolve } from 'node:path';
import { parentsOf } from '../dotfiles/unfold.ts';
import type { Disk } from '../plan/disk.ts';
import { isSave, type Run } from '../plan/history.ts';
import { holds, type Step } from '../plan/steps.ts';
import { places } from '../user/places.ts';

/**
 * Across file systems, `adopt` moves by copying and removing. This makes one step of each such move again,
 * so that what comes back is the source as it is today. A move that was cut short is still undone file by file.
 */
export function withWholeMoves(run: Run, disk: Disk): Run {
  if (run.command !== 'adopt') return run;
  const created = new Set(run.steps.flatMap(({ from, path }) => (from === null ? path : [])));
  const removed = new Set(run.steps.flatMap(({ to, path }) => (to === null ? path : [])));
  const sources = new Map<string, string>();
  for (const step of run.steps) {
    const source = sourceIn(step, disk);
    if (!source || !removed.has(step.path) || !created.has(source) || !disk.entryAt(source)) continue;
    if (run.state === 'done' || disk.entryAt(step.path)?.destination === step.to) sources.set(step.path, source);
  }
  const arrivals = new Set(sources.values());
  const steps = run.steps.flatMap((step): Step | Step[] => {
    const { path } = step;
    const [source, around] = [sources.get(path), [...parentsOf(path), path]];
    if (source && step.to === null) return { kind: 'move', path, from: path, to: source };
    return around.some((place) => (step.to === null ? sources : arrivals).has(place)) ? [] : step;
  });
  return { ...run, steps };
}

/** A save names a file by its real place, which changes when an `adopt` is restored or a repository is moved. */
export function withPresentPlaces(run: Run, disk: Disk): Run {
  if (!isSave(run)) return run;
  const steps = run.steps.map((step) => {
    if (step.kind !== 'file' || !step.to || disk.entryAt(step.path)) return step;
    const path = ownFiles(disk).find((file) => basename(file) === basename(step.path) && disk.entryAt(file));
    // A file that the save created may simply have been deleted, which leaves nothing to undo.
    return path && (step.from || holds(disk, path, step.to)) ? { ...step, path } : step;
  });
  return { ...run, steps };
}

/** Where the files that hold the user's variables really are. */
export function ownFiles(disk: Disk): string[] {
  const { envFile, script, localFile } = places();
  return [envFile, script, localFile].map((path) => disk.realPath(path));
}

/** What a step links to, or makes a copy of. */
function sourceIn(step: Step, disk: Disk): string | undefined {
  const source = step.kind === 'link' ? step.to : step.kind === 'file' && step.to?.source;
  return source ? disk.realPlace(resolve(dirname(step.path), source)) : undefined;
}
