// The sources that an entry stands for.

import { statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { entryAt, isWithin, realPath, realPlace } from '../user/paths.ts';
import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { dotted } from './dots.ts';
import type { LinkEntry, Selection } from './entries.ts';
import { type IgnoreRules, isIgnored, rulesAround, rulesInside } from './ignore-rules.ts';
import { fitting, isFolder, isPattern, namesIn, splitPattern } from './patterns.ts';

/** An entry for each. A pattern that matches nothing stays as it is, a source that is missing. */
export function sourcesOf(entry: LinkEntry, manifest: string): LinkEntry[] {
  const matches = isPattern(entry.source) ? matchesOf(entry, manifest) : [];
  if (matches.length === 0) return entry.optional && isMissing(entry.source) ? [] : [entry];
  const single = entry.destinations.find(({ endsInSlash }) => !endsInSlash);
  if (single && matches.length > 1 && !entry.each)
    throw new Refusal(
      `${matches.length} sources match, and ${shown(single.path)} can be only one`,
      'end "to" in a slash, or add "each: true"',
    );
  return matches.map((match) => entryFor(entry, match));
}

/** Without `each`, a closing slash puts a match into that folder, even if the match is a folder itself. */
export function entryFor(pattern: LinkEntry, source: string): LinkEntry {
  const entry = { ...pattern, source, isMatch: true };
  if (entry.each) return entry;
  const destinations = entry.destinations.map(({ path, endsInSlash }) => ({
    path: endsInSlash ? join(path, dotted(basename(source), entry.dots)) : path,
    endsInSlash: false,
  }));
  return { ...entry, destinations, dots: entry.dots === 'implied' ? undefined : entry.dots };
}

/** Whether an entry's pattern would match this path, once a file or folder is there. */
export function wouldMatch({ source, each }: LinkEntry, path: string, asFolder: boolean): boolean {
  const { base, parts } = splitPattern(source);
  const fits = ([part, ...rest]: readonly string[], [name, ...below]: readonly string[]): boolean => {
    if (part === undefined || name === undefined) return part === name;
    if (part !== '**') return fitting(part)(name) && fits(rest, below);
    return fits(rest, [name, ...below]) || (fitting(part)(name) && (fits(rest, below) || fits([part, ...rest], below)));
  };
  return (
    parts.length > 0 && (asFolder || !each) && isWithin(base, path) && fits(parts, relative(base, path).split('/'))
  );
}

export function aliasesOf({ source, beside }: Pick<LinkEntry, 'source' | 'beside'>): string[] {
  return beside.map((name) => resolve(dirname(source), name));
}

/** Under `each`, `ignore` counts from each match. Otherwise it chooses among the matches. */
export function selectionOfMatches({ source, each, ignore }: LinkEntry): Selection {
  return { source: splitPattern(source).base, ignore: each ? [] : ignore };
}

function matchesOf(entry: LinkEntry, manifest: string): string[] {
  const { source, each, beside } = entry;
  const { base, parts } = splitPattern(source);
  const root = realPath(base);
  const found = walk(root, parts, rulesAround(selectionOfMatches(entry), dirname(manifest)));
  const matches = [...new Set(found)]
    .filter((path) => (each ? isFolder(path) : realPlace(path) !== manifest))
    .map((path) => join(base, relative(root, path)));
  // What the last run made beside a match may fit the pattern too.
  const aliases = new Set(matches.flatMap((match) => aliasesOf({ source: match, beside })));
  return matches.filter((match) => !aliases.has(match));
}

/** `**` stands for any number of folders, and follows no link. */
function walk(folder: string, [part, ...rest]: readonly string[], outerRules: IgnoreRules): string[] {
  if (part === undefined) return [folder];
  if (!isFolder(folder)) return [];
  const rules = rulesInside(folder, outerRules);
  const isLiteral = !part.includes('*') || entryAt(join(folder, part));
  const paths = (isLiteral ? [part] : namesIn(folder).filter(fitting(part)))
    .map((name) => join(folder, name))
    .filter((path) => entryAt(path) && !isIgnored(path, isFolder(path), rules));
  if (isLiteral || part !== '**') return paths.flatMap((path) => walk(path, rest, rules));
  const deeper = paths.filter((path) => entryAt(path)?.isDirectory());
  const here = rest.length > 0 ? walk(folder, rest, outerRules) : paths.filter((path) => !deeper.includes(path));
  return [...here, ...deeper.flatMap((path) => walk(path, [part, ...rest], rules))];
}

/** One that is there and cannot be reached is a fault, not an absence. */
function isMissing(source: string): boolean {
  try {
    statSync(source);
    return false;
  } catch (error) {
    return ['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '');
  }
}
