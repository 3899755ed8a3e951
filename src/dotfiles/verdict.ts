// How one listed link, copy or hard link stands, and the command that mends it.

import { quoteIfNeeded } from '../hosts/node/bytes.ts';
import type { Verdict } from '../install/shims/survey.ts';
import { commandFor } from '../manifest/command.ts';
import type { ListedLink, Manifest } from '../manifest/manifest.ts';
import { isSameFile } from '../plan/disk.ts';
import { digestOf } from '../plan/steps.ts';
import { shown } from '../user/places.ts';
import { isInPlace, isOurs, leadsToSource, obstacleOnTheWay, type Scene } from './in-place.ts';
import { contentFor, lacksOutput, whyNoOutput } from './through.ts';

/** `listed` has the path of each link that the manifest lists. */
export function judge(link: ListedLink, manifest: Manifest, scene: Scene, listed: ReadonlySet<string>): Verdict {
  const { disk } = scene;
  const { source, path, as } = link;
  if (!(as === 'link' ? disk.entryAt(source) : disk.target(source))) return withoutSource(link, manifest);
  const entry = disk.entryAt(path);
  if (!entry) return { state: 'missing', problem: 'the manifest lists it', remedy: run('sync', manifest) };
  const place = disk.realPlace(path);
  const obstacle = obstacleOnTheWay(scene, manifest, link, listed);
  if (obstacle) {
    const what = place === disk.realPath(source) ? 'the source itself, seen' : 'reached';
    const remedy = run(obstacle.kind === 'conflict' ? 'sync --on-conflict backup' : 'sync', manifest);
    return { state: 'wrong', problem: `it is ${what} through the link ${shown(obstacle.place)}`, remedy };
  }
  if (lacksOutput(link))
    return link.output
      ? { state: 'without target', problem: whyNoOutput(link), remedy: run('sync', manifest) }
      : { state: 'wrong', problem: whyNoOutput(link), remedy: howToReplace(path, manifest, scene) };
  if (isInPlace(scene, manifest, link, place)) return { state: 'ok' };
  if (as === 'link' && leadsToSource(scene, link))
    return { state: 'outdated', problem: 'it leads to its source by another name', remedy: run('sync', manifest) };
  const wrong = (problem: string): Verdict => ({
    state: 'wrong',
    problem,
    remedy: howToReplace(path, manifest, scene),
  });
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

/** A plain `sync` replaces only what is ours. */
function howToReplace(path: string, manifest: Manifest, scene: Scene): string {
  return run(isOurs(scene, manifest, scene.disk.realPlace(path)) ? 'sync' : 'sync --on-conflict backup', manifest);
}

/** For one that is not in place. Undefined for a file that has nothing to do with the source. */
function judgeCopy(link: ListedLink, manifest: Manifest, scene: Scene): Verdict | undefined {
  const { source, path, as, through } = link;
  const { disk, ledger } = scene;
  const [place, entry, original] = [disk.realPlace(path), disk.entryAt(path), disk.target(source)];
  const remedy = as === 'copy' || ledger.made.has(place) ? run('sync', manifest) : howToReplace(path, manifest, scene);
  if (isSameFile(entry, original)) return { state: 'wrong', problem: 'it is a hard link', remedy };
  if (disk.read(place).equals(contentFor(link, disk))) {
    const problem = as === 'hardlink' ? 'it is no longer one file with its source' : 'it is to have another mode';
    return { state: 'outdated', problem, remedy };
  }
  if (ledger.intactAt(place, disk))
    return {
      state: 'outdated',
      problem: through ? '"through" gives another result' : 'its source has changed',
      remedy,
    };
  const version = ledger.copyAt(place);
  if (!version) return undefined;
  const takeSource = run('sync --on-conflict backup', manifest);
  if (through || digestOf(disk.read(source)) !== version.digest)
    return {
      state: 'edited',
      problem: `it was changed in place, and ${through ? 'is made by "through"' : 'its source has changed too'}`,
      remedy: `compare them with "${commandFor(manifest.realPath, 'diff')}", put what you want in the source, then ${takeSource}`,
    };
  return {
    state: 'edited',
    problem: 'it was changed in place; "envshim diff" shows how, and "envshim adopt" keeps the change',
    remedy: run(`adopt ${quoteIfNeeded(path)}`, manifest),
  };
}
