import { lstatSync, readdirSync, readFileSync, readlinkSync, realpathSync, type Stats } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { attempt } from '../hosts/node/files.ts';
import { failed } from '../launch/base/errno.ts';

/** What is at the path itself, with no link followed. */
export function entryAt(path: string): Stats | undefined {
  const entry = attempt(() => lstatSync(path, { throwIfNoEntry: false }));
  return entry === undefined || failed(entry) ? undefined : entry;
}

export function linkAt(path: string): string | undefined {
  const destination = attempt(() => readlinkSync(path));
  return failed(destination) ? undefined : destination;
}

/** Empty if the file cannot be read. */
export function textAt(path: string): string {
  const text = attempt(() => readFileSync(path, 'utf8'));
  return failed(text) ? '' : text;
}

/** Resolves links as far as the path exists. */
export function realPath(path: string): string {
  const real = attempt(() => realpathSync.native(path));
  return failed(real) ? realPlace(path) : real;
}

/** Resolves the links among the path's parents, and leaves its last part alone. */
export function realPlace(path: string): string {
  const absolute = resolve(path);
  return absolute === '/' ? absolute : join(realPath(dirname(absolute)), basename(absolute));
}

export function isWithin(directory: string, path: string): boolean {
  return withSlash(path).startsWith(withSlash(directory));
}

/** Most paths are normalised already, and `join` is slow to find that out. */
function withSlash(path: string): string {
  return /^[^/]|\/\.{0,2}(\/|$)/.test(path) ? join(path, '/') : `${path}/`;
}

/** The paths that fit a pattern with `*` in its last part. */
export function matching(pattern: string): string[] {
  if (!basename(pattern).includes('*')) return [pattern];
  const parts = basename(pattern)
    .split('*')
    .map((part) => part.replace(/\W/g, '\\$&'));
  const fits = new RegExp(`^(?!\\.)${parts.join('.*')}$`);
  try {
    const names = readdirSync(dirname(pattern)).filter((name) => fits.test(name));
    return names.sort().map((name) => join(dirname(pattern), name));
  } catch {
    return [];
  }
}
