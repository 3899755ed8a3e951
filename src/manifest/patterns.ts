import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt } from '../hosts/node/files.ts';
import { failed } from '../launch/base/errno.ts';
import { entryAt } from '../user/paths.ts';
import { literal, ruleSet } from './ignore-rules.ts';

/** The folders that a path stands for. Only `*` is special, and only in a part that does not exist as written. */
export function matchFolders(path: string): string[] {
  if (!path.includes('*')) return [path];
  const part = basename(path);
  return matchFolders(dirname(path)).flatMap((parent) =>
    part.includes('*') && !isFolder(join(parent, part)) ? matchesIn(parent, part) : join(parent, part),
  );
}

/** Past any links. */
export function isFolder(path: string): boolean {
  const entry = attempt(() => statSync(path));
  return !failed(entry) && entry.isDirectory();
}

/** The folder up to the first part with a `*` that does not exist as written, and the parts from there on. */
export function splitPattern(path: string): { base: string; parts: string[] } {
  const parts = path.split('/');
  const first = parts.findIndex((part, index) => part.includes('*') && !entryAt(parts.slice(0, index + 1).join('/')));
  return first < 0
    ? { base: path, parts: [] }
    : { base: parts.slice(0, first).join('/') || '/', parts: parts.slice(first) };
}

export function isPattern(path: string): boolean {
  return splitPattern(path).parts.length > 0;
}

/** As in a shell, a star does not match a leading dot. */
export function fitting(part: string): (name: string) => boolean {
  const pattern = ruleSet(`/${part.split(/\*+/).map(literal).join('*')}`);
  return (name) => pattern.ignores(name) && name.startsWith('.') === part.startsWith('.');
}

/** None if the folder cannot be read. */
export function namesIn(folder: string): string[] {
  const names = attempt(() => readdirSync(folder));
  return failed(names) ? [] : names.sort();
}

function matchesIn(parent: string, part: string): string[] {
  return namesIn(parent)
    .filter(fitting(part))
    .map((name) => join(parent, name))
    .filter(isFolder);
}
