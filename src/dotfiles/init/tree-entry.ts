import { join, resolve } from 'node:path';
import { isIgnored, literal, ruleSet, rulesAround, rulesInside } from '../../manifest/ignore-rules.ts';
import { isFolder, namesIn } from '../../manifest/patterns.ts';
import { filesBelow } from '../../manifest/tree.ts';
import { parentsOf } from '../unfold.ts';
import type { DraftLink } from './draft.ts';

/** Up to this many files that git ignores are let in by name. */
const FEW = 4;

/**
 * Gives an `each` entry the `ignore` under which it links just the wanted files. Of its own patterns those stay that hide
 * no wanted file, and `spares` join them where they are of use. Whatever is still amiss is then named by its path.
 */
export function linkingOnly(
  wanted: readonly string[],
  entry: DraftLink,
  repository: string,
  { spares = [], isMatch = false }: { spares?: readonly string[]; isMatch?: boolean } = {},
): DraftLink {
  const source = resolve(repository, entry.source);
  const linked = (ignore: string[]): string[] =>
    filesBelow({ ...entry, source, ignore, isMatch }, repository, []).map(({ name }) => name);
  const missing = (ignore: string[]): string[] => without(wanted, linked(ignore));

  const hidden = missing([]);
  const byName = hidden.map((name) => `!/${literal(name)}`);
  const admitted = hidden.length === 0 || (hidden.length <= FEW && missing(byName).length === 0) ? byName : ['!*'];
  const unwanted = without(linked(admitted), wanted);
  const patterns = [...(entry.ignore ?? []), ...spares.filter((pattern) => hidesAny(pattern, unwanted))];
  const rules = [...admitted, ...patterns.filter((pattern) => !hidesAny(pattern, wanted))];
  const needed = new Set(wanted.flatMap((name) => parentsOf(join('/', name))));
  const outermost = (path: string): string => parentsOf(path).find((folder) => !needed.has(folder)) ?? path;
  const rest = without(linked(rules), wanted).map((name) => literal(outermost(join('/', name))));
  const ignore = [...new Set([...rules, ...rest])];
  return { ...entry, ignore: ignore.length > 0 ? ignore : undefined };
}

/** What the manifest's `*` matches in a folder: neither hidden names nor what git ignores. */
export function matchesOfStar(folder: string, repository: string): string[] {
  const rules = rulesInside(folder, rulesAround({ source: folder, ignore: [] }, repository));
  const names = namesIn(folder);
  const paths = names.includes('*') ? [] : names.filter((name) => name[0] !== '.').map((name) => join(folder, name));
  return paths.filter((path) => !isIgnored(path, isFolder(path), rules));
}

function hidesAny(pattern: string, names: readonly string[]): boolean {
  const rule = ruleSet(pattern);
  return names.some((name) => rule.ignores(name));
}

function without(names: readonly string[], others: readonly string[]): string[] {
  const excluded = new Set(others);
  return names.filter((name) => !excluded.has(name));
}
