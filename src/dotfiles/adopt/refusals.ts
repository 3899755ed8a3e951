import { dirname, isAbsolute, join } from 'node:path';
import type { Disk } from '../../plan/disk.ts';
import type { Plan } from '../../plan/plan.ts';
import { isWithin } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';

/** Only a file or a folder of the user's can be adopted. */
export function refuseUnfit({ disk }: Plan, path: string, repository: string): void {
  const place = disk.realPlace(path);
  const entry = disk.entryAt(place);
  const name = shown(path);
  if (!entry) throw new Refusal(`${name} does not exist`, 'name a file or a folder');
  if (entry.kind === 'link') {
    const target = disk.realPath(place);
    throw isWithin(repository, target)
      ? new Refusal(`${name} is already a link into the repository`)
      : new Refusal(`${name} is a link to ${shown(target)}`, 'adopt what it leads to');
  }
  if (entry.kind === 'other') throw new Refusal(`${name} is a socket, pipe or device`, 'name a file or a folder');
  if (isWithin(place, repository))
    throw new Refusal(`${name} ${place === repository ? 'is' : 'holds'} the repository`, 'name the files to adopt');
  for (const own of [places().state, places().data].map((folder) => disk.realPath(folder))) {
    if (isWithin(own, place)) throw new Refusal(`${name} is envshim's own, and belongs to this machine`);
    if (isWithin(place, own)) throw new Refusal(`${name} holds envshim's own ${shown(own)}`, 'name the files to adopt');
  }
}

/** A folder moves as a whole, so all that is in it has to work in the new place. */
export function refuseUnmovable({ disk, ledger }: Plan, folder: string, listed: readonly string[]): void {
  const refuse = (inner: string, what: string): never => {
    throw new Refusal(`${shown(folder)} holds ${shown(inner)}, ${what}`, 'adopt its other files one by one');
  };
  for (const inner of listed)
    if (inner !== folder && isWithin(folder, inner)) refuse(inner, 'which the manifest lists');
  for (const inner of everythingIn(disk, folder)) {
    const destination = disk.linkAt(inner);
    if (disk.entryAt(inner)?.kind === 'other') refuse(inner, 'a socket, pipe or device');
    if (ledger.intactAt(inner, disk)) refuse(inner, 'which envshim made');
    if (destination && !isAbsolute(destination) && !isWithin(folder, join(dirname(inner), destination)))
      refuse(inner, 'a relative link that the move would break');
  }
}

export function isInsideGit(name: string): boolean {
  return name.split('/').slice(0, -1).includes('.git');
}

/** At any depth, with no link followed. */
export function everythingIn(disk: Disk, folder: string): string[] {
  if (disk.entryAt(folder)?.kind !== 'folder') return [];
  return disk.list(folder).flatMap((name) => [join(folder, name), ...everythingIn(disk, join(folder, name))]);
}
