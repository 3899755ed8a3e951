// Plans one entry of a manifest: the way to its place, room there, and then the link, copy or hard link.

import { basename, dirname, join, relative } from 'node:path';
import type { ListedLink, Manifest } from '../manifest/manifest.ts';
import type { Plan } from '../plan/plan.ts';
import { isWithin } from '../user/paths.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { hasSameContent, isInPlace, isOurs, leadsToSource, linkText, obstacleOnTheWay } from './in-place.ts';
import { foldAbove, repositoryOf } from './repository.ts';
import { contentFor, marksOf, modeFor } from './through.ts';

/** Many programs keep their files in these folders of the home. */
const SHARED_FOLDERS = ['.config', '.cache', '.local', '.local/bin', '.local/share', 'bin'];

/** `wanted` are the places that the manifest lists. */
export async function planListedLink(
  plan: Plan,
  manifest: Manifest,
  link: ListedLink,
  wanted: ReadonlySet<string> = new Set(),
): Promise<void> {
  plan.manifest = manifest.realPath;
  plan.group = link.group;
  if (!(await clearTheWay(plan, manifest, link, wanted))) return;
  const place = plan.locate(link.path);
  refuseImpossible(plan, link, place);
  if (isInPlace(plan, manifest, link, place)) keep(plan, manifest, link, place);
  else if (await clearThePlace(plan, manifest, link, place)) make(plan, link, place);
}

/** False if something has to stay in the way. */
export async function clearTheWay(
  plan: Plan,
  manifest: Manifest,
  link: ListedLink,
  wanted: ReadonlySet<string>,
): Promise<boolean> {
  for (;;) {
    const obstacle = obstacleOnTheWay(plan, manifest, link, wanted);
    if (!obstacle) return true;
    if (obstacle.kind === 'ours') plan.remove(obstacle.place);
    else if (obstacle.kind === 'fold') splitFolderLink(plan, obstacle.place);
    else if (!(await plan.makeRoom(obstacle.place))) return false;
  }
}

/** Records what the history does not know yet, unless another manifest has it. */
function keep(plan: Plan, manifest: Manifest, link: ListedLink, place: string): void {
  const { disk, ledger } = plan;
  plan.changes.push({ action: 'keep', path: link.path, to: link.source });
  const own = placeToRecord(plan, manifest, link, place);
  if (own === undefined) return;
  const made = ledger.intactAt(own, disk);
  if (made && !isOurs(plan, manifest, own)) return;
  // A folder link may serve several groups, and stays with the first.
  const isKnown =
    made?.manifest === manifest.realPath && !made.isUnsure && (own !== place || made.group === link.group);
  if (!isKnown) plan.record(own, link.source, marksOf(link));
}

/** Never a source, nor a folder link that shows more than an entry's source. */
function placeToRecord(
  { disk }: Plan,
  manifest: Manifest,
  { path, source }: ListedLink,
  place: string,
): string | undefined {
  const fold = foldAbove(path, repositoryOf(manifest, disk), disk);
  if (!fold) return [disk.realPath(source), disk.realPlace(source)].includes(place) ? undefined : place;
  const folder = disk.realPath(fold);
  return manifest.entries.some((entry) => isWithin(disk.realPath(entry.source), folder)) ? fold : undefined;
}

/** For a link that stow or the user made: a real folder shows the same files, by links that are theirs as well. */
export function splitFolderLink(plan: Plan, place: string): void {
  const folder = plan.disk.realPath(place);
  plan.remove(place);
  plan.add({ kind: 'folder', path: place, from: null, to: { mode: plan.disk.entryAt(folder)?.mode } });
  for (const name of plan.disk.list(folder)) {
    const [path, to] = [join(place, name), relative(place, join(folder, name))];
    plan.add({ kind: 'link', path, from: null, to, isUsers: true }, { action: 'link', path, to });
  }
}

function refuseImpossible({ disk }: Plan, { source, path, as, origin }: ListedLink, place: string): void {
  const sources = [disk.realPath(source), disk.realPlace(source)];
  if (!sources.includes(place) && sources.some((each) => isWithin(place, each)) && disk.realPath(place) !== sources[0])
    throw new Refusal(`${origin()}: ${shown(path)} holds its own source`, 'keep the source in another folder');
  if (as === 'hardlink' && disk.target(source)?.device !== disk.deviceOf(dirname(place)))
    throw new Refusal(
      `${origin()}: ${shown(path)} is on another file system than ${shown(source)}, so it cannot be a hard link`,
      'write "as: copy"',
    );
}

/** What we made is nobody's file, and neither is a link to the source, or a folder of such. All else is a conflict. */
async function clearThePlace(plan: Plan, manifest: Manifest, link: ListedLink, place: string): Promise<boolean> {
  const { disk, ledger } = plan;
  const kind = disk.entryAt(place)?.kind;
  const isOutOfStep = (link.as === 'copy' || ledger.made.has(place)) && hasSameContent(plan, link, place);
  if (isOurs(plan, manifest, place) || isOutOfStep || (kind === 'link' && leadsToSource(plan, link))) {
    if ((kind === 'link') !== (link.as === 'link')) plan.remove(place);
    return true;
  }
  if (kind === 'folder' && holdsNothingOfItsOwn(plan, manifest, place, link.source)) {
    dissolve(plan, place);
    return true;
  }
  refuseToReplaceOtherFiles(plan, manifest, link, place);
  const isEdited = kind === 'file' && ledger.copyAt(place) !== undefined;
  return plan.makeRoom(place, link, isEdited ? 'it was edited in place' : undefined);
}

/** With a folder as the source, `~/.config/nvim/` names the link. Who writes `~/.config/` means "into this folder". */
function refuseToReplaceOtherFiles({ disk }: Plan, { entries }: Manifest, link: ListedLink, place: string): void {
  const { source, path, origin } = link;
  if (disk.target(place)?.kind !== 'folder' || disk.target(source)?.kind !== 'folder') return;
  const hasSlash = entries
    .flatMap((entry) => (entry.source === source ? entry.destinations : []))
    .some((to) => to.endsInSlash && [basename(path), '*'].some((part) => basename(to.path).includes(part)));
  const [name, sourceName] = [path, source].map((each) => basename(each).replace(/^\./, ''));
  const isShared = SHARED_FOLDERS.includes(relative(places().home, path));
  const hasOthers = name !== sourceName && disk.list(place).some((each) => !disk.entryAt(join(source, each)));
  if (hasSlash && (isShared || hasOthers))
    throw new Refusal(
      `${origin()}: a link to the folder ${shown(source)} would replace ${shown(path)}, which is for other files too`,
      `write "to: ${shown(join(path, basename(source)))}", or add "each: true" to link the files in it`,
    );
}

function make(plan: Plan, link: ListedLink, place: string): void {
  const { source, as } = link;
  if (as === 'link') {
    plan.link(place, linkText(plan, link, place));
    return;
  }
  const mode = modeFor(link, plan.disk);
  const present = plan.disk.entryAt(place)?.mode ?? mode;
  const reason =
    present === mode
      ? undefined
      : `with ${link.mode === undefined && !link.through ? "its source's" : 'the'} mode ${mode.toString(8)}, in place of ${present.toString(8)}`;
  plan.write(
    place,
    contentFor(link, plan.disk),
    { mode, source, ...marksOf(link), ...(as === 'hardlink' && { isHardLink: true }) },
    reason,
  );
}

function holdsNothingOfItsOwn(plan: Plan, manifest: Manifest, folder: string, source: string): boolean {
  const { disk, ledger } = plan;
  const mayGo = (name: string): boolean => {
    const [place, counterpart] = [join(folder, name), join(source, name)];
    if (disk.entryAt(place)?.kind === 'folder') return holdsNothingOfItsOwn(plan, manifest, place, counterpart);
    return (
      isOurs(plan, manifest, place) ||
      (disk.linkAt(place) !== undefined && disk.realPath(place) === disk.realPath(counterpart))
    );
  };
  const names = disk.list(folder);
  return names.length > 0 ? names.every(mayGo) : ledger.folders.has(folder);
}

function dissolve(plan: Plan, place: string): void {
  if (plan.disk.entryAt(place)?.kind !== 'folder') {
    plan.remove(place);
    return;
  }
  for (const name of plan.disk.list(place)) dissolve(plan, join(place, name));
  plan.removeFolder(place);
}
