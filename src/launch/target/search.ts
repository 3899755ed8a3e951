import { failed } from '../errno.ts';
import { baseName, directoryOf, join } from '../paths.ts';
import type { Bytes, Files } from '../system.ts';
import { isEnvshim, OWN_NAME } from './launcher-file.ts';

export const STANDARD_DIRECTORIES = ['/usr/local/bin', '/usr/bin', '/bin', '/usr/local/sbin', '/usr/sbin', '/sbin'];

export interface Target {
  path: Bytes;
  id: string;
}

export type Unusable = 'missing' | 'a directory' | 'not executable' | 'an envshim';

/** PATH's entries, where an empty one means the working directory. */
export function pathEntries(path: Bytes | undefined): Bytes[] {
  return path ? path.split(':').map((entry) => entry || '.') : [];
}

/** Where to look for `name`: after the shim's directory, then before it, then in the standard places. */
export function candidatePaths(files: Files, name: Bytes, path: Bytes | undefined, shim?: Bytes): Bytes[] {
  const entries = pathEntries(path);
  const after = shim?.includes('/') ? positionOf(files, directoryOf(shim), entries) + 1 : 0;
  const paths: Bytes[] = [];
  const directories = new Set(entries.slice(after).concat(entries.slice(0, after), STANDARD_DIRECTORIES));
  directories.forEach((directory) => void paths.push(join(directory, name)));
  return paths;
}

export function inspectCandidate(files: Files, path: Bytes): Target | Unusable {
  const info = files.stat(path);
  if (failed(info)) return 'missing';
  if (info.kind === 'directory') return 'a directory';
  if (info.kind !== 'file' || !files.canExecute(path)) return 'not executable';
  // Under its own name an envshim is no shim but the command line, as in `envshim run envshim doctor`.
  return baseName(path) !== OWN_NAME && isEnvshim(files, path, info.size) ? 'an envshim' : { path, id: info.id };
}

export function firstTarget(
  files: Files,
  paths: readonly Bytes[],
  passedOver: readonly string[] = [],
): Target | undefined {
  for (const path of paths) {
    const candidate = inspectCandidate(files, path);
    if (typeof candidate !== 'string' && !passedOver.includes(candidate.id)) return candidate;
  }
  return undefined;
}

/** The real program of that name, past any shims. */
export function findProgram(files: Files, name: Bytes, path: Bytes | undefined): Bytes | undefined {
  return firstTarget(files, candidatePaths(files, name, path))?.path;
}

/** -1 if the directory is not among the entries, under any spelling. */
function positionOf(files: Files, directory: Bytes, entries: readonly Bytes[]): number {
  const spelledAlike = entries.indexOf(directory);
  if (spelledAlike >= 0) return spelledAlike;
  const wanted = files.stat(directory);
  if (failed(wanted)) return -1;
  return entries.findIndex((entry) => {
    const info = files.stat(entry);
    return !failed(info) && info.id === wanted.id;
  });
}
