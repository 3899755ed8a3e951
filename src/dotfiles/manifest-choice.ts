// Which manifest a command means when none is named. Undefined stands for the one beside the script.

import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { toBytes } from '../hosts/node/bytes.ts';
import { system } from '../hosts/node/system.ts';
import { failed } from '../launch/base/errno.ts';
import { distrust } from '../launch/base/private-files.ts';
import { decodeText } from '../launch/config/text.ts';
import { isInEffect, type Run, readHistory } from '../plan/history.ts';
import { Ledger } from '../plan/ledger.ts';
import { entryAt, isWithin, linkAt, realPath, realPlace } from '../user/paths.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';

/** The one beside the script, or else the one in the current folder, or else the only one in the history. */
export function usualManifest(candidates = manifestsIn): string | undefined {
  if (existsSync(places().manifest)) return undefined;
  const here = manifestHere();
  // A link that leads nowhere is to be reported.
  if (here || entryAt(places().manifest)) return here;
  const [only, another] = candidates(readHistory()).filter(existsSync);
  return only && !another ? trusted(only) : undefined;
}

/** For a report. A manifest whose links have all been taken away lacks nothing. */
export function manifestInUse(): string | undefined {
  return usualManifest((history) => [
    ...new Set([...new Ledger(history).made.values()].map(({ manifest }) => manifest)),
  ]);
}

/** The manifest that these paths were made from, or else the usual one. */
export function manifestFor(paths: readonly string[], history: readonly Run[]): string | undefined {
  const ledger = new Ledger(history);
  const candidates = paths.flatMap((path) => {
    const makers = makersOf(realPlace(path), ledger);
    return makers.length > 0 ? makers : usualManifests(history);
  });
  const [only, ...others] = new Set(paths.length > 0 ? candidates : usualManifests(history));
  if (only === undefined || others.length > 0)
    throw new Refusal(
      only ? `this could be for ${[only, ...others].map(shown).join(' or ')}` : 'the manifests in the history are gone',
      'name one with --manifest',
    );
  return only === realPath(places().manifest) ? undefined : trusted(only);
}

/** The manifests that a plain sync does not read: it cannot choose among them, or has read a mere list of shims. */
export function passedOver(): string[] {
  const hasRead = existsSync(places().manifest) ? !listsOnlyShims() : usualManifest() !== undefined;
  return hasRead ? [] : manifestsIn(readHistory()).filter(existsSync);
}

/** `setup` and `add` start such a file beside the script. It is not where the user keeps their dotfiles. */
function listsOnlyShims(): boolean {
  const { manifest } = places();
  if (linkAt(manifest) !== undefined || linkAt(dirname(manifest)) !== undefined) return false;
  const keys = keysIn(manifest) ?? [];
  return keys.includes('shims') && keys.every((key) => key === 'version' || key === 'shims');
}

/** Other tools have a manifest.yaml too. One of ours that has a mistake still counts. */
export function looksLikeManifest(path: string): boolean {
  const keys = keysIn(path);
  return keys !== undefined && (keys.some((key) => key === 'links' || key === 'shims') || keys.every(isOurKey));
}

function keysIn(path: string): (string | undefined)[] | undefined {
  const file = system.files.read(toBytes(path), 2 ** 20);
  return failed(file)
    ? undefined
    : [...decodeText(file.bytes).matchAll(/^["']?([\w-]+)["']?:/gm)].map(([, key]) => key);
}

function isOurKey(key: string | undefined): boolean {
  return key === 'version' || key === 'groups' || key === 'hooks';
}

function manifestHere(): string | undefined {
  return looksLikeManifest('manifest.yaml') ? trusted(realPath('manifest.yaml')) : undefined;
}

/** A manifest runs commands, so one that nobody named has to be as safe from others as the script is. */
function trusted(manifest: string): string {
  for (const path of [manifest, dirname(manifest)]) {
    const info = system.files.stat(toBytes(path));
    const doubt = failed(info) ? undefined : distrust(system, info);
    if (doubt)
      throw new Refusal(
        `${shown(path)}: ${doubt.cause}, so the manifest is not used unasked`,
        `${doubt.remedy}; or name a manifest with --manifest`,
      );
  }
  return manifest;
}

/** Of what was made at this place, or inside it. */
function makersOf(place: string, { made }: Ledger): string[] {
  const makers = [...made].flatMap(([path, { manifest }]) => (isWithin(place, path) ? manifest : []));
  return [...new Set(makers)].filter(existsSync);
}

/** A manifest is started beside the script only on a machine that has known no other. */
function usualManifests(history: readonly Run[]): string[] {
  const beside = realPath(places().manifest);
  const known = manifestsIn(history);
  if (existsSync(beside) && !(known.some(existsSync) && listsOnlyShims())) return [beside];
  const here = manifestHere();
  if (here) return [here];
  return known.length === 0 ? [beside] : known.filter(existsSync);
}

function manifestsIn(history: readonly Run[]): string[] {
  const beside = realPath(places().manifest);
  return [...new Set(history.flatMap((run) => (isInEffect(run) && run.manifest !== beside ? run.manifest : [])))];
}
