import { basename, isAbsolute } from 'node:path';
import which from 'which';
import { isEnvshim, OWN_NAME } from '../launch/target/launcher-file.ts';
import { candidatePaths, firstTarget, pathEntries } from '../launch/target/search.ts';
import { toBytes, toText } from '../node/bytes.ts';
import { files } from '../node/files.ts';
import { entryAt, realPath } from '../node/paths.ts';

/** PATH's entries, less those that depend on the working directory. */
export function pathDirectories(): string[] {
  return [...new Set(pathEntries(process.env.PATH).filter(isAbsolute))];
}

/** True for a shim whose launcher is gone, too. */
export function isShim(path: string): boolean {
  return basename(path) !== OWN_NAME && isEnvshim(files, toBytes(path)) && !entryAt(realPath(path))?.isDirectory();
}

/** What a shell would start for this name. */
export function pickedByPath(name: string): string | undefined {
  return which.sync(name, { nothrow: true }) ?? undefined;
}

/** The program that a launch would find, through the shim at `shim` if there is one. */
export function targetOf(name: string, shim?: string, passedOver: readonly string[] = []): string | undefined {
  const candidates = candidatePaths(files, toBytes(name), toBytes(process.env.PATH ?? ''), shim && toBytes(shim));
  const target = firstTarget(files, candidates, passedOver);
  return target && toText(target.path);
}
