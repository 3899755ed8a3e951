import { failed } from '../base/errno.ts';
import { baseName, directoryOf, resolveFrom } from '../base/paths.ts';
import type { Bytes, Files } from '../base/system.ts';

export const OWN_NAME = 'envshim';

/** Every launcher carries this near its start. Installed shims rely on it, so it never changes. */
export const LAUNCHER_MARK = '@(#)envshim-launcher';
export const MARK_WITHIN = 1024;

/** No launcher is smaller, so most scripts and small programs need not be read. The build checks both figures. */
export const SMALLEST_LAUNCHER = 128 * 1024;
const MOST_LINKS = 40;

/** True for any envshim, of any version and under any name. The Rust one is known by its name alone. */
export function isEnvshim(files: Files, path: Bytes, size = SMALLEST_LAUNCHER): boolean {
  if (baseName(followLinks(files, path)) === OWN_NAME) return true;
  if (size < SMALLEST_LAUNCHER) return false;
  const start = files.read(path, MARK_WITHIN);
  return !failed(start) && start.bytes.includes(LAUNCHER_MARK);
}

/** The path at the end of a chain of links. */
export function followLinks(files: Files, path: Bytes): Bytes {
  let current = path;
  for (let followed = 0; followed < MOST_LINKS; followed++) {
    const next = files.readLink(current);
    if (failed(next)) break;
    current = resolveFrom(directoryOf(current), next);
  }
  return current;
}
