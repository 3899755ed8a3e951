import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { isCopy } from '../install/shims/launcher-copies.ts';
import { isGenerator } from '../install/shims/place.ts';
import { placeOfListed } from '../install/shims/survey.ts';
import { PATH_UNIT } from '../machine/systemd.ts';
import type { Manifest } from '../manifest/manifest.ts';
import type { Run } from '../plan/history.ts';
import type { Made } from '../plan/ledger.ts';
import type { Plan } from '../plan/plan.ts';
import { parentsOf, unfolded } from './unfold.ts';

/** After `planSync`: takes away what earlier runs made from this manifest, if it is no longer listed. Named groups lose only their own. */
export function planPrune(plan: Plan, manifest: Manifest, history: readonly Run[], groups: readonly string[]): void {
  const paths = [...manifest.links, ...unfolded(manifest.links)].map(({ path }) => path);
  const listed = new Set(
    [...paths, ...manifest.shims.map((shim) => placeOfListed(shim, history))].map((path) => plan.disk.realPlace(path)),
  );
  const unplaced = new Set(manifest.shims.flatMap(({ name, directory }) => (directory ? [] : name)));
  const onTheWay = new Set([...new Set(paths.flatMap(parentsOf))].map((parent) => plan.disk.realPlace(parent)));
  const isNeeded = (place: string, made: Made): boolean =>
    listed.has(place) ||
    ('wasFound' in made && made.wasFound && onTheWay.has(place)) ||
    (isShim(made) && unplaced.has(basename(place)));
  const isChosen = ({ group }: Made): boolean => groups.length === 0 || groups.some((name) => name === group);
  takeAwayAll(plan, manifest, (place, made) => isChosen(made) && !isNeeded(place, made));
}

/** Takes away every link, shim and unedited copy that was made from this manifest. */
export function planClean(plan: Plan, manifest: Manifest): void {
  takeAwayAll(plan, manifest, () => true);
}

/** A backup that comes back may hold more of ours, so this goes on until nothing is left. */
function takeAwayAll(plan: Plan, manifest: Manifest, isUnwanted: (place: string, made: Made) => boolean): void {
  const { ledger, disk } = plan;
  plan.manifest = manifest.realPath;
  const sources = new Set(manifest.links.map(({ source }) => disk.realPlace(source)));
  const listed = new Set(manifest.links.map(({ path }) => disk.realPlace(path)));
  // A repository that has moved still lists what was made from its old place.
  const isFromHere = (place: string, made: Made): boolean =>
    made.manifest === manifest.realPath || (listed.has(place) && !existsSync(made.manifest));
  const edited = [...ledger.made].filter(
    ([place, made]) => 'version' in made && disk.entryAt(place)?.kind === 'file' && !ledger.intactAt(place, disk),
  );
  for (const [path, made] of edited)
    if (isFromHere(path, made) && isUnwanted(path, made))
      plan.changes.push({ action: 'skip', path, reason: 'it was edited in place' });

  const mayGo = (place: string): boolean => {
    const made = ledger.awaitsBackup(place, disk) ? ledger.made.get(place) : ledger.intactAt(place, disk);
    return (
      made !== undefined &&
      isFromHere(place, made) &&
      isUnwanted(place, made) &&
      !sources.has(place) &&
      !isGenerator(place) &&
      basename(place) !== PATH_UNIT
    );
  };
  for (let stepsBefore = -1; stepsBefore < plan.steps.length; ) {
    stepsBefore = plan.steps.length;
    const emptied = new Set<string>();
    for (const place of [...ledger.made.keys()]) {
      if (!mayGo(place)) continue;
      if (disk.entryAt(place)) plan.takeAway(place);
      else plan.putBack(place);
      emptied.add(dirname(place));
    }
    for (const folder of emptied) takeAwayEmptied(plan, folder);
  }
}

function takeAwayEmptied(plan: Plan, folder: string): void {
  if (plan.ledger.folders.has(folder) && plan.removeFolder(folder) && !plan.putBack(folder))
    takeAwayEmptied(plan, dirname(folder));
}

function isShim(made: Made): boolean {
  return 'destination' in made && isCopy(made.destination);
}
