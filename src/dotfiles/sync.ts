import { join } from 'node:path';
import { findCopies, isAnotherAccounts, refreshCopy } from '../install/shims/launcher-copies.ts';
import { madeShims } from '../install/shims/place.ts';
import { planShim } from '../install/shims/shim.ts';
import { findShims, placeOfListed } from '../install/shims/survey.ts';
import { nearbyLoginShells } from '../machine/accounts.ts';
import { pathDirectories, targetOf } from '../machine/programs.ts';
import type { ListedLink, ListedShim, Manifest } from '../manifest/manifest.ts';
import { madeLinks, type Run } from '../plan/history.ts';
import type { Plan } from '../plan/plan.ts';
import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { clearTheWay, planListedLink, splitFolderLink } from './listed-link.ts';
import { foldAbove, repositoryOf } from './repository.ts';
import { parentsOf, unfolded } from './unfold.ts';

export { planClean, planPrune } from './prune.ts';

/** Plans the chosen entries of the manifest. Returns the names that got no shim because they are not installed. */
export async function planSync(
  plan: Plan,
  manifest: Manifest,
  history: readonly Run[],
  isChosen: (entry: ListedLink | ListedShim) => boolean = () => true,
): Promise<string[]> {
  plan.manifest = manifest.realPath;
  refuseMistakes(
    plan,
    manifest.links.filter((link) => link.applies && isChosen(link)),
  );
  const links = unfolded(manifest.links);
  refuseLinksInFiles(plan, links, isChosen);
  const wanted = new Set(links.map(({ path }) => path));
  // All ways first: to clear a later one could take away a link through which an earlier entry seemed to be in place.
  const reachable: ListedLink[] = [];
  for (const link of new Map(links.filter(isChosen).map((each) => [each.path, each])).values())
    if (await clearTheWay(plan, manifest, link, wanted)) reachable.push(link);
  // A link that two groups list stays with the one that has it.
  const listings = new Set(links.map(({ path, group }) => `${path}\0${group}`));
  for (const link of reachable) {
    const made = plan.ledger.made.get(plan.disk.realPlace(link.path));
    const { group } = made && listings.has(`${link.path}\0${made.group}`) ? made : link;
    await planListedLink(plan, manifest, { ...link, group }, wanted);
  }

  const notInstalled: string[] = [];
  for (const shim of manifest.shims.filter((each) => each.applies && isChosen(each))) {
    const path = placeOfListed(shim, history);
    if (targetOf(shim.name, path)) {
      plan.group = shim.group;
      keepOutOfRepository(plan, manifest, shim, path, wanted);
      await planShim(plan, path);
    } else {
      notInstalled.push(shim.name);
      plan.changes.push({ action: 'skip', path, reason: `${shim.name} is not installed` });
    }
  }
  for (const copy of launcherCopies(history)) if (!isAnotherAccounts(copy, history)) refreshCopy(plan, copy);
  return notInstalled;
}

/** To find the shims takes long, and adds nothing unless a copy that the history lacks lies where one could use it. */
function launcherCopies(history: readonly Run[]): string[] {
  const known = findCopies([], history);
  const possibleShims = [
    ...pathDirectories().map((folder) => join(folder, 'shim')),
    ...madeShims(madeLinks(history)),
    ...nearbyLoginShells().keys(),
  ];
  return findCopies(possibleShims, history).length > known.length ? findCopies(findShims(history), history) : known;
}

/** For a new shim, whose folder may be a link into the repository. */
function keepOutOfRepository(
  plan: Plan,
  manifest: Manifest,
  shim: ListedShim,
  path: string,
  wanted: ReadonlySet<string>,
): void {
  const { disk } = plan;
  const fold = foldAbove(path, repositoryOf(manifest, disk), disk);
  if (!fold || disk.entryAt(path)) return;
  if (parentsOf(path).some((parent) => wanted.has(parent)))
    throw new Refusal(
      `${shim.origin()}: ${shown(path)} would land in the repository, through the link ${shown(fold)}`,
      'add "each: true" to that link, or give the shim another "dir"',
    );
  splitFolderLink(plan, fold);
  keepOutOfRepository(plan, manifest, shim, path, wanted);
}

function refuseMistakes({ disk }: Plan, links: readonly ListedLink[]): void {
  const byPath = new Map<string, ListedLink>();
  for (const link of links) {
    const { source, path, as, origin } = link;
    const kind = disk.target(source)?.kind;
    if (!kind && (as !== 'link' || !disk.entryAt(source)))
      throw new Refusal(`${origin()}: the source ${shown(source)} does not exist`, 'create it, or mend the path');
    if (as !== 'link' && kind !== 'file')
      throw new Refusal(`${origin()}: ${shown(source)} is not a regular file`, 'link it instead, or ignore it');
    const rival = byPath.get(path) ?? link;
    if (rival.source !== source || rival.as !== as)
      throw new Refusal(
        `${origin()}: ${shown(path)} is listed with two sources`,
        'keep one, or tell them apart with "when"',
      );
    byPath.set(path, link);
  }
}

function refuseLinksInFiles(
  { disk }: Plan,
  links: readonly ListedLink[],
  isChosen: (link: ListedLink) => boolean,
): void {
  const byPath = new Map(links.map((link) => [link.path, link]));
  for (const inner of links) {
    const outer = parentsOf(inner.path)
      .flatMap((parent) => byPath.get(parent) ?? [])
      .at(-1);
    if (outer && [outer, inner].some(isChosen) && disk.target(outer.source)?.kind !== 'folder')
      throw new Refusal(
        `${inner.origin()}: ${shown(inner.path)} is inside ${shown(outer.path)}, which ${outer.origin()} lists as a file`,
        'keep one, or tell them apart with "when"',
      );
  }
}
