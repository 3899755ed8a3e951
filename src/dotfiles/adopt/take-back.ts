import { commandFor } from '../../manifest/command.ts';
import type { ListedLink, Manifest } from '../../manifest/manifest.ts';
import { type Entry, isSameFile } from '../../plan/disk.ts';
import type { Plan } from '../../plan/plan.ts';
import { digestOf } from '../../plan/steps.ts';
import { entryAt } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { planListedLink } from '../listed-link.ts';
import { unfolded } from '../unfold.ts';

/** Makes the source what the file at the link's place is, and then brings that place and the other copies in step. */
export async function planTakeBack(plan: Plan, manifest: Manifest, link: ListedLink, isSure: boolean): Promise<void> {
  const { disk, ledger } = plan;
  const [place, source] = [disk.realPlace(link.path), disk.realPath(link.source)];
  const [entry, original] = [disk.entryAt(place) as Entry, disk.entryAt(source) as Entry];
  if (entry.kind !== 'file' || original.kind !== 'file')
    throw new Refusal(
      `${shown(place)} is listed with the source ${shown(source)}, and only a file can replace a file`,
      `move what you want to keep there, then run "${commandFor(manifest.realPath, 'sync --on-conflict backup')}"`,
    );
  const content = disk.read(place);
  const isEqual = content.equals(disk.read(source));
  if (!isEqual && !isSure) refuseToLoseChanges(plan, place, source);

  const others = unfolded(manifest.links).filter(
    (other) =>
      other.as !== 'link' &&
      other.path !== link.path &&
      disk.realPath(other.source) === source &&
      ledger.intactAt(disk.realPlace(other.path), disk),
  );
  const isChanged = plan.write(source, content, { mode: entry.mode, owner: original.owner }, `from ${shown(place)}`);
  const isInStep = link.as === 'hardlink' ? isSameFile(entry, original) : link.as === 'copy' && ledger.made.has(place);
  if (!isInStep) plan.remove(place);
  for (const each of [link, ...(isChanged ? others : [])]) await planListedLink(plan, manifest, each);
}

/** A copy, or a file that took a link's place, knows nothing of what its source has gained since. */
function refuseToLoseChanges({ disk, ledger, manifest }: Plan, place: string, source: string): void {
  const made = ledger.made.get(place);
  if (!made) return;
  const hasGained = 'version' in made ? digestOf(disk.read(source)) !== made.version.digest : isNewer(source, place);
  if (!hasGained) return;
  if (ledger.intactAt(place, disk))
    throw new Refusal(
      `${shown(place)} has no edits, and ${shown(source)} is newer`,
      `run "${commandFor(manifest, 'sync')}"`,
    );
  throw new Refusal(
    `both ${shown(place)} and ${shown(source)} have changed`,
    `see "${commandFor(manifest, 'diff')}"; with --yes, the first replaces the second`,
  );
}

/** Whether `source` was written after `file` came to be. Not every file system keeps a time of birth. */
function isNewer(source: string, file: string): boolean {
  const [original, entry] = [entryAt(source), entryAt(file)];
  return original !== undefined && entry !== undefined && original.mtimeMs > (entry.birthtimeMs || entry.mtimeMs);
}
