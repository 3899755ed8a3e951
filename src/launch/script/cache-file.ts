import { digest } from '../base/digest.ts';
import type { Directories } from '../base/directories.ts';
import { failed } from '../base/errno.ts';
import { directoryOf, join } from '../base/paths.ts';
import { distrust, writePrivately } from '../base/private-files.ts';
import type { Bytes, Files } from '../base/system.ts';
import { SCRIPT_NAME } from '../config/configuration.ts';
import type { Context } from '../report/context.ts';

const FORMAT = 'v2';
const PREFIX = 'script-';
const SIZE_LIMIT = 32 * 1024 * 1024;

export interface CacheEntry {
  fingerprint: string;
  target: Bytes;
  stored: number;
  /** Several machines may share a home. An entry without this serves any. */
  machine?: Bytes;
  /** The only working directory that it serves, or empty for all. An entry without this serves none. */
  place?: Bytes;
  /** The names that were inherited, with `=` between them. */
  outline: Bytes;
  /** The names whose inherited values the result depends on, and a digest of those values. */
  inputs: Bytes[];
  inputDigest: string;
  changes: [Bytes, Bytes | null][];
}

/** Newest first. Damage costs a run of the script and nothing else. */
export function readEntries(context: Context, scriptPath: Bytes): CacheEntry[] {
  const path = cachePath(context, scriptPath);
  const file = path === undefined ? undefined : context.system.files.read(path, SIZE_LIMIT);
  if (file === undefined || failed(file) || distrust(context.system, file.info)) return [];
  return file.bytes.split('\n').flatMap((line) => {
    const json = line.split('\t')[1] ?? '';
    return line === sealed(json) ? [JSON.parse(json) as CacheEntry] : [];
  });
}

/** Replaces the file in one step. Of two launches at once, one's entry is lost and made again later. */
export function writeEntries(context: Context, scriptPath: Bytes, entries: readonly CacheEntry[]): void {
  const path = cachePath(context, scriptPath);
  if (path === undefined) return;
  const text = entries.map((entry) => `${sealed(JSON.stringify(entry))}\n`).join('');
  const obstacle = writePrivately(context, path, text);
  if (obstacle)
    context.warn({
      file: directoryOf(path),
      cause: `cannot store the cache: ${obstacle}`,
      starting: 'with the fresh result',
    });
}

/** For a configuration without `cache`. It costs one system call, which mostly finds nothing. */
export function forgetEntries(context: Context, scriptPath: Bytes | undefined): void {
  const { config } = context.directories;
  const script = scriptPath ?? (config && join(config, SCRIPT_NAME));
  const path = script && cachePath(context, script);
  if (path) context.system.files.remove(path);
}

/** Deletes the stored results of every script, and any half-written ones. */
export function forgetAllEntries(files: Files, { cache, moved }: Directories): void {
  for (const folder of [cache, moved?.cache].filter((each) => each !== undefined)) {
    const names = files.list(folder, Infinity);
    for (const name of failed(names) ? [] : names) if (name.startsWith(PREFIX)) files.remove(join(folder, name));
  }
}

/** Two copies show damage as a checksum would, and to compare them is far quicker than to compute one. */
function sealed(json: Bytes): Bytes {
  return `${FORMAT} ${json}\t${json}`;
}

/** One file per script, so that switching ENVSHIM_CONFIG evicts nothing. */
function cachePath({ directories: { cache } }: Context, scriptPath: Bytes): Bytes | undefined {
  return cache && join(cache, PREFIX + digest(scriptPath));
}
