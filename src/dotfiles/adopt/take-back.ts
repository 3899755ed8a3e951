import { commandFor } from '../../manifest/command.ts';
import type { ListedLink, Manifest } from '../../manifest/manifest.ts';
import { type Entry, isSameFile } from '../../plan/disk.ts';
import type { Plan } from '../../plan/plan.ts';
import { digestOf } from '../../plan/steps.ts';
import { shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { planListedLink } from '../listed-link.ts';
import { unfolded } from '../unfold.ts';

/** Makes the source what the file at the link's place is, and then brings that place and the other copies in step. */
export async function planTakeBack(plan: Plan, manifest: Manifest, link: ListedLink, isSure: boolean): Promise<void> {
  const { disk, ledger } = plan;
  const [place, source] = [disk.realPlace(link.path), disk.realPath(link.source)];
  const [entry, original] = [disk.entryAt(place) as Entry, disk.entryAt(source) as Entry];
  if (link.through)
    throw new Refusal(`${shown(place)} is made by "through", so it cannot replace its source`, `edit ${shown(source)}`);
  if (entry.kind !== 'file' || original.kind !== 'file')
    throw new Refusal(
      `${shown(place)} is listed with the source ${shown(source)}, and only a file can replace a file`,
      `move what you want to keep there, then run "${commandFor(manifest.realPath, 'sync --on-conflict backup')}"`,
    );
  const content = disk.read(place);
  const isEqual = content.equals(disk.read(source));
  if (!isEqual && !isSure) refuseToLoseSource(plan, place, source);

  const others = unfolded(manifest.links).filter(
    (other) =>
      other.as !== 'link' &&
      !other.through &&
      other.path !== link.path &&
      disk.realPath(other.source) === source &&
      ledger.intactAt(disk.realPlace(other.path), disk),
  );
  const isChanged = plan.write(
    source,
    content,
    { mode: (link.mode === undefined ? entry : original).mode, owner: original.owner },
    `from ${shown(place)}`,
  );
  const isInStep = link.as === 'hardlink' ? isSameFile(entry, original) : link.as === 'copy';
  if (!isInStep) plan.remove(place);
  for (const each of [link, ...(isChanged ? others : [])]) await planListedLink(plan, manifest, each);
}

/** Only an edited copy of the source as it is now has all that the source has. */
function refuseToLoseSource({ disk, ledger, manifest }: Plan, place: string, source: string): void {
  const version = ledger.copyAt(place);
  if (version?.digest === digestOf(disk.read(source))) return;
  if (ledger.intactAt(place, disk))
    throw new Refusal(
      `${shown(place)} has no edits, and ${shown(source)} is newer`,
      `run "${commandFor(manifest, 'sync')}"`,
    );
  throw new Refusal(
    version
      ? `both ${shown(place)} and ${shown(source)} have changed`
      : `${shown(place)} differs from ${shown(source)}, and is not known to be a copy of it`,
    `see "${commandFor(manifest, 'diff')}"; with --yes, the first replaces the second`,
  );
}
