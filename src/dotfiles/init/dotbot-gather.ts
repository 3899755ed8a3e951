import { relative, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { entryAt } from '../../user/paths.ts';
import type { DotbotLink } from './dotbot-link.ts';
import type { DraftLink } from './draft.ts';
import { linkingOnly, matchesOfStar } from './tree-entry.ts';

/** Puts one entry in place of a glob's matches, where one says the same. It then holds for later files too. */
export function gathered(links: readonly DotbotLink[], repository: string): DraftLink[] {
  const groups = new Map<object, DraftLink[]>();
  for (const each of links) {
    const { glob, ...link } = each;
    if (!groups.get(glob ?? each)?.push(link)) groups.set(glob ?? each, [link]);
  }
  const origins = new Set(links.map((link) => link.glob ?? link));
  return [...origins].flatMap((origin) => {
    const matches = groups.get(origin) ?? [];
    return ('pattern' in origin && oneEntryFor(matches, origin.pattern, origin.to, repository)) || matches;
  });
}

function oneEntryFor(matches: DraftLink[], pattern: string, to: string, repository: string): DraftLink | undefined {
  const [, folder, stars] = /^([^*?[]+)\/(\*|\*\*|\*\*\/\*)$/.exec(pattern) ?? [];
  const [first] = matches;
  if (!folder || !first || first.as) return undefined;
  const base = resolve(repository, folder);
  const paths = matches.map(({ source }) => resolve(repository, source));
  if (stars === '*')
    return isDeepStrictEqual(paths, matchesOfStar(base, repository))
      ? { ...first, source: pattern, to: `${to}/` }
      : undefined;
  if (!paths.every((path) => entryAt(path)?.isFile())) return undefined;
  const names = paths.map((path) => relative(base, path));
  return linkingOnly(names, { ...first, source: folder, to, each: true }, repository, { spares: ['.*'] });
}
