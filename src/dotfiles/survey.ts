// How the links, copies and hard links stand: those that a manifest lists, and all others in the history.

import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { quoteIfNeeded } from '../hosts/node/bytes.ts';
import { isCopy } from '../install/shims/launcher-copies.ts';
import { type Finding, placeOfListed, surveyShims } from '../install/shims/survey.ts';
import type { Gap } from '../manifest/entries.ts';
import { type ListedLink, type Manifest, readManifest } from '../manifest/manifest.ts';
import { Disk } from '../plan/disk.ts';
import type { Run } from '../plan/history.ts';
import { Ledger } from '../plan/ledger.ts';
import { shown } from '../user/places.ts';
import { describeError } from '../user/refusal.ts';
import type { Scene } from './in-place.ts';
import { runKnownCommands } from './through.ts';
import { unfolded } from './unfold.ts';
import { judge, run } from './verdict.ts';

export interface Survey {
  shims: Finding[];
  links: Finding[];
  /** The groups that were left out when others were synced by name. `null` is the top level. */
  notSynced: (string | null)[];
  /** The error of each other manifest that something is made from, and that cannot be read. */
  unreadable: string[];
}

/** A link of ours that leads nowhere and is no longer listed. It is no fault, since a plain `sync` leaves it. */
export interface Leftover {
  path: string;
  problem: string;
  remedy: string;
}

export async function survey(manifest: Manifest | undefined, history: readonly Run[]): Promise<Survey> {
  const scene = { disk: new Disk(), ledger: new Ledger(history) };
  const makers = otherMakers(manifest, scene);
  for (const each of [manifest, ...makers.values()])
    if (typeof each === 'object') await runKnownCommands(each.links, each.realPath, scene.ledger);
  const listed = manifest ? linksOf(manifest) : [];
  const shims = surveyShims(manifest, history);
  const links = manifest ? [...findingsFor(listed, manifest, scene), ...gapsIn(manifest, manifest.gaps)] : [];
  const leftOut = manifest ? placesLeftOut(manifest, listed, history, scene) : new Map<string, string | null>();
  const isExcused = ({ path, state }: Finding): boolean => state !== 'ok' && leftOut.has(path);
  const taken = new Set(listed.map(({ path }) => scene.disk.realPlace(path)));
  const others = [...makers]
    .flatMap(([path, maker]) => (typeof maker === 'string' ? danglingLinks(path, scene) : surveyOther(maker, scene)))
    .filter(({ path }) => !taken.has(scene.disk.realPlace(path)));
  return {
    shims: shims.filter((shim) => !isExcused(shim)),
    links: [...links.filter((link) => !isExcused(link)), ...others],
    notSynced: [...new Set([...shims, ...links].filter(isExcused).map(({ path }) => leftOut.get(path) ?? null))],
    unreadable: [...makers].flatMap(([path, maker]) => (typeof maker === 'string' && existsSync(path) ? maker : [])),
  };
}

/** The findings that are not ok, with one for all the links that a vanished manifest has left dangling. */
export function faultsAmong(links: readonly Finding[]): Finding[] {
  const faults = links.filter(({ state }) => state !== 'ok');
  const byVanished = new Map<string | undefined, Finding[]>();
  for (const manifest of new Set(faults.map((fault) => fault.manifest)))
    if (manifest !== undefined && !existsSync(manifest)) byVanished.set(manifest, []);
  for (const fault of faults) byVanished.get(fault.manifest)?.push(fault);
  return faults.flatMap((fault) => {
    const alike = byVanished.get(fault.manifest) ?? [fault];
    if (fault !== alike[0]) return [];
    return alike.length > 1 ? { ...fault, problem: `${fault.problem}, and so do ${alike.length - 1} more` } : fault;
  });
}

export function findLeftovers(history: readonly Run[]): Leftover[] {
  const [disk, ledger] = [new Disk(), new Ledger(history)];
  const dangling = [...ledger.made].filter(
    ([path, made]) =>
      'destination' in made && !isCopy(made.destination) && ledger.intactAt(path, disk) && !disk.target(path),
  );
  return [...new Set(dangling.map(([, made]) => made.manifest))].flatMap((maker) => {
    const manifest = manifestOrError(maker);
    if (typeof manifest === 'string') return [];
    const listed = new Set([...manifest.links, ...linksOf(manifest)].map(({ path }) => disk.realPlace(path)));
    const advice = { problem: 'its source is gone, and it is no longer listed', remedy: run('sync --prune', manifest) };
    return dangling.flatMap(([path, made]) =>
      made.manifest === maker && !listed.has(path) ? { path, ...advice } : [],
    );
  });
}

function linksOf({ links }: Manifest): ListedLink[] {
  return [...new Map(unfolded(links).map((link) => [link.path, link])).values()];
}

function gapsIn(manifest: Manifest, gaps: readonly Gap[]): Finding[] {
  return gaps
    .filter(({ applies }) => applies)
    .map(({ kind, path, message: problem }) => ({
      kind: 'link',
      path,
      target: null,
      inManifest: true,
      manifest: manifest.realPath,
      state: kind === 'no match' ? 'missing' : 'without target',
      problem,
      remedy: `once that is mended, ${run('sync', manifest)}`,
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

/** The other manifests that something is made from, by path. */
function otherMakers(own: Manifest | undefined, { ledger }: Scene): Map<string, Manifest | string> {
  const paths = new Set([...ledger.made.values()].map(({ manifest }) => manifest));
  if (own?.file.file.stored) paths.delete(own.realPath);
  return new Map([...paths].map((path) => [path, manifestOrError(path)]));
}

/** What was made from it, and what is missing from the groups that have been synced. */
function surveyOther(manifest: Manifest, scene: Scene): Finding[] {
  const { disk, ledger } = scene;
  const links = linksOf(manifest);
  const made = new Set(
    links.filter(({ path }) => ledger.made.get(disk.realPlace(path))?.manifest === manifest.realPath),
  );
  const synced = new Set([...made].map(({ group }) => group));
  const due = links.filter((link) => made.has(link) || (synced.has(link.group) && !disk.entryAt(link.path)));
  const gaps = manifest.gaps.filter(({ group }) => synced.has(group));
  const findings = [...findingsFor(due, manifest, scene), ...gapsIn(manifest, gaps)];
  return findings.map((finding) => ({ ...finding, inManifest: false }));
}

function manifestOrError(path: string): Manifest | string {
  try {
    return readManifest(path);
  } catch (error) {
    return describeError(error);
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
        remedy: `if the repository has moved, run: envshim sync --manifest NEW-PLACE/${quoteIfNeeded(basename(manifest))}`,
      };
  return [...ledger.made].flatMap(([path, made]): Finding[] => {
    if (made.manifest !== manifest || !('destination' in made) || isCopy(made.destination)) return [];
    if (!ledger.intactAt(path, disk) || disk.target(path)) return [];
    const target = made.destination;
    return [{ kind: 'link', path, target, inManifest: false, manifest, state: 'without target', ...advice }];
  });
}

function findingsFor(links: readonly ListedLink[], manifest: Manifest, scene: Scene): Finding[] {
  const listed = new Set(links.map(({ path }) => path));
  return links.map((link) => {
    const { as: kind, path, source: target } = link;
    return {
      kind,
      path,
      target,
      inManifest: true,
      manifest: manifest.realPath,
      ...judge(link, manifest, scene, listed),
    };
  });
}
