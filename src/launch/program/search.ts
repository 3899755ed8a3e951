import { digest } from '../base/digest.ts';
import { EACCES, failed, isAbsence } from '../base/errno.ts';
import { baseName, directoryOf, join } from '../base/paths.ts';
import type { Bytes, Files } from '../base/system.ts';
import { isEnvshim, OWN_NAME } from './launcher-file.ts';

export const STANDARD_DIRECTORIES = ['/usr/local/bin', '/usr/bin', '/bin', '/usr/local/sbin', '/usr/sbin', '/sbin'];

const ANY_EXECUTE_BIT = 0o111;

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

/** It takes `stat` and `access`. If one of them fails for a reason that says nothing of the file, the other decides. */
export function inspectCandidate(files: Files, path: Bytes): Target | Unusable {
  const info = files.stat(path);
  if (failed(info))
    return isAbsence(info) || files.checkExecutable(path) ? 'missing' : unlessEnvshim(files, path, digest(path));
  if (info.kind === 'directory') return 'a directory';
  const refusal = info.kind === 'file' ? files.checkExecutable(path) : EACCES;
  if (refusal === EACCES || (refusal && !(info.permissions & ANY_EXECUTE_BIT))) return 'not executable';
  return unlessEnvshim(files, path, info.id, info.size);
}

/** Under its own name an envshim is no shim but the command line, as in `envshim run envshim doctor`. */
function unlessEnvshim(files: Files, path: Bytes, id: string, size?: number): Target | Unusable {
  return baseName(path) !== OWN_NAME && isEnvshim(files, path, size) ? 'an envshim' : { path, id };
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
