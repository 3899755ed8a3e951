// How one listed link, copy or hard link stands, and the command that mends it.

import { existsSync } from 'node:fs';
import { quoteIfNeeded } from '../hosts/node/bytes.ts';
import type { Verdict } from '../install/shims/survey.ts';
import { commandFor } from '../manifest/command.ts';
import type { ListedLink, Manifest } from '../manifest/manifest.ts';
import { type Disk, isSameFile } from '../plan/disk.ts';
import type { Ledger } from '../plan/ledger.ts';
import { digestOf } from '../plan/steps.ts';
import { shown } from '../user/places.ts';
import { leadsIntoRepository } from './listed-link.ts';
import { parentsOf } from './unfold.ts';

export interface Scene {
  disk: Disk;
  ledger: Ledger;
}

export function judge(link: ListedLink, manifest: Manifest, scene: Scene): Verdict {
  const { disk } = scene;
  const { source, path, as } = link;
  if (!(as === 'link' ? disk.entryAt(source) : disk.target(source))) return withoutSource(link, manifest);
  const entry = disk.entryAt(path);
  if (!entry) return { state: 'missing', problem: 'the manifest lists it', remedy: run('sync', manifest) };
  const wrong = (problem: string, obstacle = path): Verdict => ({
    state: 'wrong',
    problem,
    remedy: howToReplace(obstacle, manifest, scene),
  });
  if (as === 'link' && disk.realPath(path) === disk.realPath(source)) return { state: 'ok' };
  if (disk.realPlace(path) === disk.realPath(source)) {
    const fold = foldAbove(path, manifest, scene);
    if (!fold) return { state: 'ok' };
    const problem = `it is the source itself, seen through the link ${shown(fold)}`;
    const isMade = scene.ledger.intactAt(disk.realPlace(fold), disk) !== undefined;
    return isMade ? wrong(problem, fold) : { state: 'wrong', problem, remedy: run('sync', manifest) };
  }
  if (entry.destination !== undefined) return wrong(`it leads to ${shown(entry.destination)}`);
  const areFiles = as !== 'link' && entry.kind === 'file' && disk.target(source)?.kind === 'file';
  return (areFiles && judgeCopy(link, manifest, scene)) || wrong('something else is there');
}

export function run(command: string, manifest: Manifest): string {
  return `run: ${commandFor(manifest.realPath, command)}`;
}

function withoutSource({ source, group }: ListedLink, manifest: Manifest): Verdict {
  const hasHook = manifest.sections.some(
    (section) => section.hooks.before && [undefined, group].includes(section.group),
  );
  return {
    state: 'without target',
    problem: `${shown(source)} does not exist${hasHook ? ', but a "before" hook may create it' : ''}`,
    remedy: hasHook ? run('sync', manifest) : 'create it, or mend the manifest',
  };
}

/** A parent that is a link into the repository, such as stow makes. `sync` puts a real folder in its place. */
function foldAbove(path: string, manifest: Manifest, { disk, ledger }: Scene): string | undefined {
  return parentsOf(path).find((parent) => {
    if (disk.linkAt(parent) === undefined) return false;
    const place = disk.realPlace(parent);
    return leadsIntoRepository(disk, manifest.realPath, place) || ledger.intactAt(place, disk) !== undefined;
  });
}

/** A plain `sync` replaces only what is ours. */
function howToReplace(path: string, manifest: Manifest, { disk, ledger }: Scene): string {
  const maker = ledger.intactAt(disk.realPlace(path), disk)?.manifest;
  const isOurs = maker !== undefined && (maker === manifest.realPath || !existsSync(maker));
  return run(isOurs ? 'sync' : 'sync --on-conflict backup', manifest);
}

/** Undefined for a file that has nothing to do with the source. */
function judgeCopy({ source, path, as }: ListedLink, manifest: Manifest, scene: Scene): Verdict | undefined {
  const { disk, ledger } = scene;
  const [place, entry, original] = [disk.realPlace(path), disk.entryAt(path), disk.target(source)];
  const made = ledger.made.get(place);
  const version = made && 'version' in made ? made.version : undefined;
  const remedy = made ? run('sync', manifest) : howToReplace(path, manifest, scene);
  if (isSameFile(entry, original))
    return as === 'hardlink' ? { state: 'ok' } : { state: 'wrong', problem: 'it is a hard link', remedy };
  if (disk.read(place).equals(disk.read(source))) {
    if (as === 'hardlink') return { state: 'outdated', problem: 'it is no longer one file with its source', remedy };
    const isCurrent = !version || entry?.mode === original?.mode;
    return isCurrent ? { state: 'ok' } : { state: 'outdated', problem: 'its source has another mode', remedy };
  }
  if (!version) return undefined;
  if (ledger.intactAt(place, disk)) return { state: 'outdated', problem: 'its source has changed', remedy };
  const takeSource = run('sync --on-conflict backup', manifest);
  if (digestOf(disk.read(source)) !== version.digest)
    return {
      state: 'edited',
      problem: 'it was changed in place, and its source has changed too',
      remedy: `compare them with "${commandFor(manifest.realPath, 'diff')}", put what you want in the source, then ${takeSource}`,
    };
  return {
    state: 'edited',
    problem: 'it was changed in place; "envshim diff" shows how, and "envshim adopt" keeps the change',
    remedy: run(`adopt ${quoteIfNeeded(path)}`, manifest),
  };
}
