import { join, relative } from 'node:path';
import type { ListedLink, Manifest } from '../../manifest/manifest.ts';
import { Disk } from '../../plan/disk.ts';
import type { Ledger } from '../../plan/ledger.ts';
import { isWithin } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { WrongUsage } from '../../user/refusal.ts';
import { runKnownCommands } from '../through.ts';
import { unfolded } from '../unfold.ts';
import { compare, type Difference } from './compare.ts';

/** Of each copy and each file in a link's way, or only of those that `chosen` names. */
export async function findDifferences(
  manifest: Manifest,
  ledger: Ledger,
  chosen: readonly string[],
): Promise<Difference[]> {
  const disk = new Disk();
  const links = unfolded(manifest.links);
  const pairs = chosen.length > 0 ? chosen.flatMap((path) => pairsAt(path, links, disk)) : links;
  await runKnownCommands(pairs, manifest.realPath, ledger);
  // A link of ours that leads elsewhere is in nobody's way: `sync` turns it.
  const isOurLink = (path: string): boolean =>
    disk.linkAt(path) !== undefined && ledger.intactAt(disk.realPlace(path), disk)?.manifest === manifest.realPath;
  return [...new Map(pairs.map((link) => [link.path, link]))].flatMap(([path, link]) =>
    isOurLink(path) ? [] : (compare(disk, path, link.source, link) ?? []),
  );
}

/** `chosen` may be a place, a source, a folder that holds some, or a file inside a listed folder. */
function pairsAt(chosen: string, links: readonly ListedLink[], disk: Disk): ListedLink[] {
  const isChosen = (path: string): boolean =>
    isWithin(chosen, path) || isWithin(disk.realPlace(chosen), disk.realPlace(path));
  const pairs = links.flatMap((link) => {
    const { path, source } = link;
    if (isChosen(path) || isChosen(source)) return link;
    return isWithin(path, chosen) ? { ...link, path: chosen, source: join(source, relative(path, chosen)) } : [];
  });
  if (pairs.length === 0)
    throw new WrongUsage(`the manifest lists nothing at ${shown(chosen)}`, 'name a listed path, or use --manifest');
  return pairs;
}
