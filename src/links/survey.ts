// How the links, copies and hard links stand: those that a manifest lists, and all others in the history.

import { existsSync } from 'node:fs';
import { quoteIfNeeded } from '../node/bytes.ts';
import { places, shown } from '../user/places.ts';
import { type ListedLink, type Manifest, readManifest } from './manifest/manifest.ts';
import { Disk, isSameFile } from './plan/disk.ts';
import type { Run } from './plan/history.ts';
import { Ledger } from './plan/ledger.ts';
import { isCopy } from './shims/launcher-copies.ts';
import { type Finding, placeOfListed, surveyShims, type Verdict } from './shims/survey.ts';
import { unfolded } from './unfold.ts';

export interface Survey {
  shims: Finding[];
  links: Finding[];
  /** The groups that were left out when others were synced by name. `null` is the top level. */
  notSynced: (string | null)[];
}

interface Scene {
  disk: Disk;
  ledger: Ledger;
}

export function survey(manifest: Manifest | undefined, history: readonly Run[]): Survey {
  const scene = { disk: new Disk(), ledger: new Ledger(history) };
  const listed = manifest ? linksOf(manifest) : [];
  const shims = surveyShims(manifest, history);
  const links = manifest
    ? [...listed.map((link) => findingFor(link, manifest, scene)), ...faultySources(manifest)]
    : [];
  const leftOut = manifest ? placesLeftOut(manifest, listed, history, scene) : new Map<string, string | null>();
  const isExcused = ({ path, state }: Finding): boolean => state !== 'ok' && leftOut.has(path);
  const taken = new Set(listed.map(({ path }) => scene.disk.realPlace(path)));
  const others = surveyOtherManifests(manifest, scene).filter(({ path }) => !taken.has(scene.disk.realPlace(path)));
  return {
    shims: shims.filter((shim) => !isExcused(shim)),
    links: [...links.filter((link) => !isExcused(link)), ...others],
    notSynced: [...new Set([...shims, ...links].filter(isExcused).map(({ path }) => leftOut.get(path) ?? null))],
  };
}

/** The findings that are not ok, with one for all the links that a vanished manifest has left dangling. */
export function faultsAmong(links: readonly Finding[]): Finding[] {
  const faults = links.filter(({ state }) => state !== 'ok');
  return faults.flatMap((fault) => {
    if (fault.manifest === undefined || existsSync(fault.manifest)) return fault;
    const alike = faults.filter(({ manifest }) => manifest === fault.manifest);
    if (fault !== alike[0]) return [];
    return alike.length > 1 ? { ...fault, problem: `${fault.problem}, and so do ${alike.length - 1} more` } : fault;
  });
}

function linksOf({ links }: Manifest): ListedLink[] {
  return [...new Map(unfolded(links).map((link) => [link.path, link])).values()];
}

function faultySources({ gaps, realPath: manifest }: Manifest): Finding[] {
  return gaps
    .filter(({ kind, applies }) => applies && kind === 'faulty source')
    .map(({ path, message: problem }) => ({
      kind: 'link',
      path,
      target: null,
      inManifest: true,
      manifest,
      state: 'without target',
      problem,
    }));
}

/** By path, the group of each entry whose group has had nothing made, while another has. */
function placesLeftOut(
  manifest: Manifest,
  links: readonly ListedLink[],
  history: readonly Run[],
  { disk, ledger }: Scene,
): Map<string, string | null> {
  const shims = manifest.shims.flatMap((shim) => (shim.applies ? { ...shim, path: placeOfListed(shim, history) } : []));
  const entries = [...links, ...shims, ...manifest.gaps];
  const made = entries.filter(({ path }) => ledger.made.has(disk.realPlace(path)));
  const synced = new Set(made.map(({ group }) => group));
  const isLeftOut = (group: string | undefined): boolean => synced.size > 0 && !synced.has(group);
  return new Map(entries.filter(({ group }) => isLeftOut(group)).map(({ path, group }) => [path, group ?? null]));
}

function surveyOtherManifests(own: Manifest | undefined, scene: Scene): Finding[] {
  const { disk, ledger } = scene;
  const paths = new Set([...ledger.made.values()].map(({ manifest }) => manifest));
  if (own?.file.file.stored) paths.delete(own.realPath);
  return [...paths].flatMap((path) => {
    const manifest = readIfPossible(path);
    if (!manifest) return danglingLinks(path, scene);
    return linksOf(manifest)
      .filter((link) => ledger.made.get(disk.realPlace(link.path))?.manifest === path)
      .map((link) => ({ ...findingFor(link, manifest, scene), inManifest: false }));
  });
}

function readIfPossible(path: string): Manifest | undefined {
  try {
    return readManifest(path);
  } catch {
    return undefined;
  }
}

/** With no manifest to ask, a link that leads nowhere is the only fault that can be told. */
function danglingLinks(manifest: string, { disk, ledger }: Scene): Finding[] {
  const advice = existsSync(manifest)
    ? {
        problem: `${shown(manifest)} cannot be read, and this link from it leads nowhere`,
        remedy: `run: envshim sync --manifest ${quoteIfNeeded(manifest)}`,
      }
    : {
        problem: `${shown(manifest)} is gone; this link from it leads nowhere`,
        remedy: 'if the repository has moved, run: envshim sync --manifest NEW-PLACE',
      };
  return [...ledger.made].flatMap(([path, made]): Finding[] => {
    if (made.manifest !== manifest || !('destination' in made) || isCopy(made.destination)) return [];
    if (!ledger.intactAt(path, disk) || disk.target(path)) return [];
    const target = made.destination;
    return [{ kind: 'link', path, target, inManifest: false, manifest, state: 'without target', ...advice }];
  });
}

function findingFor(link: ListedLink, manifest: Manifest, scene: Scene): Finding {
  const { as: kind, path, source: target } = link;
  const isDefault = manifest.realPath === scene.disk.realPath(places().manifest);
  const flag = isDefault ? '' : ` --manifest ${quoteIfNeeded(manifest.realPath)}`;
  return { kind, path, target, inManifest: true, manifest: manifest.realPath, ...judge(link, flag, scene) };
}

/** `flag` is what a command needs to find the link's manifest. */
function judge(link: ListedLink, flag: string, { disk, ledger }: Scene): Verdict {
  const { source, path, as } = link;
  const remedy = `run: envshim sync${flag}`;
  const [place, entry, original] = [disk.realPlace(path), disk.entryAt(path), disk.target(source)];
  if (!(as === 'link' ? disk.entryAt(source) : original))
    return {
      state: 'without target',
      problem: `${shown(source)} does not exist`,
      remedy: 'create it, or mend the manifest',
    };
  if (!entry) return { state: 'missing', problem: 'the manifest lists it', remedy };
  if (as === 'link' ? disk.realPath(path) === disk.realPath(source) : place === disk.realPath(source))
    return { state: 'ok' };
  if (entry.destination !== undefined)
    return { state: 'wrong', problem: `it leads to ${shown(entry.destination)}`, remedy };
  const inTheWay: Verdict = { state: 'wrong', problem: 'something else is there', remedy };
  if (as === 'link' || entry.kind !== 'file' || original?.kind !== 'file') return inTheWay;

  const isMade = 'version' in (ledger.made.get(place) ?? {});
  if (isSameFile(entry, original))
    return as === 'hardlink' ? { state: 'ok' } : { state: 'wrong', problem: 'it is a hard link', remedy };
  if (disk.read(place).equals(disk.read(source))) {
    if (as === 'hardlink') return { state: 'outdated', problem: 'it is no longer one file with its source', remedy };
    const isCurrent = !isMade || entry.mode === original.mode;
    return isCurrent ? { state: 'ok' } : { state: 'outdated', problem: 'its source has another mode', remedy };
  }
  if (!isMade) return inTheWay;
  if (ledger.intactAt(place, disk)) return { state: 'outdated', problem: 'its source has changed', remedy };
  return {
    state: 'edited',
    problem: 'it was changed in place; "envshim diff" shows how, and "envshim adopt" keeps the change',
    remedy: `run: envshim adopt ${quoteIfNeeded(path)}${flag}`,
  };
}
