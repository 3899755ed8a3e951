import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt } from '../hosts/node/files.ts';
import { failed } from '../launch/base/errno.ts';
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

/** As in a shell, a star does not match a leading dot. */
function matchesIn(parent: string, part: string): string[] {
  const names = attempt(() => readdirSync(parent));
  if (failed(names)) return [];
  const pattern = ruleSet(`/${part.split(/\*+/).map(literal).join('*')}`);
  return names
    .filter((name) => pattern.ignores(name) && name.startsWith('.') === part.startsWith('.'))
    .sort()
    .map((name) => join(parent, name))
    .filter(isFolder);
}
