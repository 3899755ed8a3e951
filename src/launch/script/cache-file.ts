import { digest } from '../base/digest.ts';
import { failed } from '../base/errno.ts';
import { directoryOf, join } from '../base/paths.ts';
import { distrust, writePrivately } from '../base/private-files.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';

const FORMAT = 'v1';
const SIZE_LIMIT = 16 * 1024 * 1024;

export interface CacheEntry {
  fingerprint: string;
  target: Bytes;
  stored: number;
  /** The names that were inherited, with `=` between them. */
  outline: Bytes;
  /** The names whose inherited values the result depends on, and a digest of those values. */
  inputs: Bytes[];
  inputDigest: string;
  changes: [Bytes, Bytes | null][];
}

/** Newest first. Each line carries a checksum, so damage costs a run of the script and nothing else. */
export function readEntries(context: Context, scriptPath: Bytes): CacheEntry[] {
  const path = cachePath(context, scriptPath);
  const file = path === undefined ? undefined : context.system.files.read(path, SIZE_LIMIT);
  if (file === undefined || failed(file) || distrust(context.system, file.info)) return [];
  return file.bytes.split('\n').flatMap((line) => {
    const json = line.slice(line.indexOf('{'));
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

function sealed(json: Bytes): Bytes {
  return `${FORMAT} ${digest(json)} ${json}`;
}

/** One file per script, so that switching ENVSHIM_CONFIG evicts nothing. */
function cachePath({ directories: { cache } }: Context, scriptPath: Bytes): Bytes | undefined {
  return cache && join(cache, `script-${digest(scriptPath)}`);
}
