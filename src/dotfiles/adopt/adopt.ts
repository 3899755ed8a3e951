import { basename, dirname, relative } from 'node:path';
import { commandFor } from '../../manifest/command.ts';
import { withLinks } from '../../manifest/list-links.ts';
import type { ListedLink, Manifest } from '../../manifest/manifest.ts';
import { isFolder } from '../../manifest/patterns.ts';
import type { Plan } from '../../plan/plan.ts';
import { isBackupName } from '../../plan/steps.ts';
import { isWithin } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { planListedLink } from '../listed-link.ts';
import { foldAbove, repositoryOf } from '../repository.ts';
import { unfolded } from '../unfold.ts';
import { coverByPattern, coverOf, linkInUnfoldedFolder, treeAround } from './cover.ts';
import { planMove } from './move.ts';
import { newSourceFor } from './new-source.ts';
import { everythingIn, isInsideGit, refuseUnfit, refuseUnmovable } from './refusals.ts';
import { planTakeBack } from './take-back.ts';
import { warningsAbout } from './warnings.ts';

interface Adoption {
  plan: Plan;
  manifest: Manifest;
  repository: string;
  /** The manifest's links, by their real places. */
  listed: ReadonlyMap<string, ListedLink>;
  /** Its links to folders, as they are before any is unfolded. */
  folderLinks: readonly ListedLink[];
  /** The links that the manifest has yet to list. */
  added: ListedLink[];
  /** Whether a file may replace a source that it was not made from. */
  isSure: boolean;
  warnings: string[];
}

/** Returns the warnings. */
export async function planAdoption(
  plan: Plan,
  manifest: Manifest,
  paths: readonly string[],
  isSure: boolean,
): Promise<string[]> {
  const { disk } = plan;
  const repository = dirname(manifest.realPath);
  const listed = new Map(unfolded(manifest.links).map((link) => [disk.realPlace(link.path), link]));
  const folderLinks = manifest.links.filter(({ applies, source }) => applies && isFolder(source));
  const adoption: Adoption = { plan, manifest, repository, listed, folderLinks, added: [], isSure, warnings: [] };
  plan.manifest = manifest.realPath;
  for (const path of paths) refuseUnfit(plan, path, repository);
  for (const path of outermost(paths, plan)) await adopt(adoption, path);
  if (adoption.added.length > 0) planListing(adoption);
  return adoption.warnings;
}

function planListing({ plan, manifest, repository, added }: Adoption): void {
  const entries = added.map(({ source, path }) => ({ source: relative(repository, source), path }));
  const mode = manifest.file.file.stored?.mode ?? 0o644;
  plan.write(plan.locate(manifest.realPath), withLinks(manifest.file, entries), { mode });
}

/** A folder takes along what is in it. */
function outermost(paths: readonly string[], { disk }: Plan): string[] {
  const byPlace = new Map(paths.map((path) => [disk.realPlace(path), path]));
  const places = [...byPlace.keys()];
  return [...byPlace].flatMap(([place, path]) =>
    places.some((other) => other !== place && isWithin(other, place)) ? [] : path,
  );
}

async function adopt(adoption: Adoption, path: string): Promise<void> {
  const { plan, manifest, listed, folderLinks, isSure } = adoption;
  const { disk } = plan;
  const place = disk.realPlace(path);
  const link = listed.get(place);
  if (link && !disk.target(link.source)) {
    const aliases = [...listed.values()].filter((other) => other !== link && other.source === link.source);
    return moveAndLink(adoption, link, aliases);
  }
  if (link && disk.realPath(link.source) !== place) return planTakeBack(plan, manifest, link, isSure);
  refuseIfProvided(adoption, path);

  const joining = linkInUnfoldedFolder(folderLinks, path, disk);
  if (joining) return moveAndLink(adoption, joining);
  const [cover, ...aliases] = coverOf(manifest, path, disk);
  if (!cover) {
    const [match, ...others] = coverByPattern(manifest, path, disk);
    return moveAndLink(adoption, match ?? listAnew(adoption, path), others);
  }
  if (disk.entryAt(place)?.kind === 'folder') return adoptFilesIn(adoption, path);
  await moveAndLink(adoption, cover, aliases);
}

function listAnew({ plan: { disk }, manifest, repository, added }: Adoption, path: string): ListedLink {
  const source = newSourceFor(path, manifest, disk);
  const tree = treeAround(manifest, source, disk.entryAt(path)?.kind === 'folder');
  if (tree)
    throw new Refusal(
      `${tree.origin()}: this entry would link ${shown(source)} a second time`,
      'list that under "ignore", then adopt again',
    );
  const origin = (): string => shown(repository);
  const link: ListedLink = { source, path, as: 'link', isRelative: false, group: undefined, applies: true, origin };
  added.push(link);
  return link;
}

/** A second entry for what the manifest provides already would contradict the first. */
function refuseIfProvided({ plan, manifest, repository, listed }: Adoption, path: string): void {
  const place = plan.disk.realPlace(path);
  if (isWithin(repository, place) || foldAbove(path, repositoryOf(manifest, plan.disk), plan.disk))
    throw new Refusal(`${shown(path)} is in the repository already`);
  if (manifest.entries.some(({ source }) => isWithin(plan.disk.realPath(source), place)))
    throw new Refusal(`${shown(path)} is a source already`);
  const around = [...listed].find(([folder]) => isWithin(folder, place))?.[1];
  if (around)
    throw new Refusal(
      `${shown(path)} is inside ${shown(around.path)}, which is to be a link to ${shown(around.source)}`,
      `move it there, then run "${commandFor(manifest.realPath, 'sync')}"`,
    );
}

/** Under an `each` entry folders stay real. What it ignores stays where it is, and so does what is no file. */
async function adoptFilesIn(adoption: Adoption, folder: string): Promise<void> {
  const { plan, manifest, listed } = adoption;
  const { disk, ledger } = plan;
  for (const path of everythingIn(disk, folder)) {
    const [place, kind] = [disk.realPlace(path), disk.entryAt(path)?.kind];
    const made = ledger.intactAt(place, disk);
    if (isInsideGit(relative(folder, path))) continue;
    if (basename(path) === '.git') {
      plan.changes.push({ action: 'skip', path, reason: "it is git's own" });
      continue;
    }
    if (kind === 'folder' || made || isBackupName(path)) continue;
    if (kind !== 'file') plan.changes.push({ action: 'skip', path, reason: 'it is not a regular file' });
    else if (listed.has(place) || coverOf(manifest, path, disk).length > 0) await adopt(adoption, path);
    else plan.changes.push({ action: 'skip', path, reason: 'it is ignored' });
  }
}

/** `aliases` are the other links to the same source. */
async function moveAndLink(
  { plan, manifest, repository, listed, warnings }: Adoption,
  link: ListedLink,
  aliases: readonly ListedLink[] = [],
): Promise<void> {
  const place = plan.disk.realPlace(link.path);
  if (plan.disk.entryAt(link.source))
    throw new Refusal(`${shown(link.source)} is in the way of ${shown(link.path)}`, 'move it away');
  refuseUnmovable(plan, place, [...listed.keys(), ...manifest.entries.map(({ source }) => source)]);
  warnings.push(...warningsAbout(link, repository, plan.disk));
  planMove(plan, place, link.source);
  for (const each of [link, ...aliases]) await planListedLink(plan, manifest, each);
}
