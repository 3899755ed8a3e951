import { basename, isAbsolute } from 'node:path';
import which from 'which';
import { toBytes, toText } from '../hosts/node/bytes.ts';
import { files } from '../hosts/node/files.ts';
import { failed } from '../launch/base/errno.ts';
import { isEnvshim, LAUNCHER_MARK, MARK_WITHIN, OWN_NAME } from '../launch/program/launcher-file.ts';
import { candidatePaths, firstTarget, pathEntries } from '../launch/program/search.ts';

/** PATH's entries, less those that depend on the working directory. */
export function pathDirectories(): string[] {
  return [...new Set(pathEntries(process.env.PATH).filter(isAbsolute))];
}

/** True for a shim whose launcher is gone, too. */
export function isShim(path: string): boolean {
  const info = files.stat(toBytes(path));
  if (basename(path) === OWN_NAME || (!failed(info) && info.kind !== 'file')) return false;
  return isEnvshim(files, toBytes(path), failed(info) ? 0 : info.size);
}

/** pnpm installs envshim as a shell script, which does not pass on the name that it was called by. */
export function isWrapperScript(path: string): boolean {
  const start = files.read(toBytes(path), MARK_WITHIN);
  return !failed(start) && /^#!.*sh\b/.test(start.bytes) && !start.bytes.includes(LAUNCHER_MARK);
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

/** The program by which this machine's users become root. */
export function sudoOrDoas(): 'sudo' | 'doas' {
  return !pickedByPath('sudo') && pickedByPath('doas') ? 'doas' : 'sudo';
}

export function hasShimFirst(program: string): boolean {
  const picked = program === '' ? undefined : pickedByPath(program);
  return picked !== undefined && isShim(picked);
}
