import { readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import type { ListedLink } from '../manifest/manifest.ts';
import { entryAt, realPath } from '../user/paths.ts';

/**
 * The links that apply, outer ones first. A link inside a linked folder would land in the repository,
 * so such a folder becomes a real one, with a link for each of its other entries.
 */
export function unfolded(listed: readonly ListedLink[]): ListedLink[] {
  const links = listed.filter(({ applies }) => applies).sort((one, other) => depthOf(one.path) - depthOf(other.path));
  const byPath = new Map(links.map((link) => [link.path, link]));
  const replaced = new Set<string>();
  for (const inner of links) {
    for (const folder of parentsOf(inner.path)) {
      const outer = byPath.get(folder);
      if (!outer || !entryAt(realPath(outer.source))?.isDirectory() || provides(outer, inner)) continue;
      replaced.add(folder);
      byPath.delete(folder);
      for (const name of readdirSync(outer.source)) {
        const path = join(folder, name);
        if (!byPath.has(path)) byPath.set(path, { ...outer, path, source: join(outer.source, name) });
      }
    }
  }
  const all = [...new Set([...links, ...byPath.values()])].filter(({ path }) => !replaced.has(path));
  return all.sort((one, other) => depthOf(one.path) - depthOf(other.path));
}

/** Outermost first, without the root. */
export function parentsOf(path: string): string[] {
  const parents: string[] = [];
  for (let parent = dirname(path); parent !== '/'; parent = dirname(parent)) parents.push(parent);
  return parents.reverse();
}

function provides(outer: ListedLink, inner: ListedLink): boolean {
  return (
    inner.as === 'link' && realPath(join(outer.source, relative(outer.path, inner.path))) === realPath(inner.source)
  );
}

function depthOf(path: string): number {
  return path.split('/').length;
}
