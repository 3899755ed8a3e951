// Which manifest a command means when none is named.

import { existsSync } from 'node:fs';
import { isInEffect, type Run, readHistory } from '../plan/history.ts';
import { Ledger } from '../plan/ledger.ts';
import { isWithin, realPath, realPlace } from '../user/paths.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';

/** The manifest that these paths were made from, or else the usual one. Undefined is the one beside the script. */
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
  return only === realPath(places().manifest) ? undefined : only;
}

/** The manifests that a plain sync does not read, on a machine that has none beside the script. */
export function passedOver(): string[] {
  const beside = realPath(places().manifest);
  return existsSync(beside) ? [] : usualManifests(readHistory()).filter((manifest) => manifest !== beside);
}

/** Of what was made at this place, or inside it. */
function makersOf(place: string, { made }: Ledger): string[] {
  const makers = [...made].flatMap(([path, { manifest }]) => (isWithin(place, path) ? manifest : []));
  return [...new Set(makers)].filter(existsSync);
}

/** A manifest is started beside the script only on a machine that has known no other. */
function usualManifests(history: readonly Run[]): string[] {
  const beside = realPath(places().manifest);
  const others = history.flatMap((run) => (isInEffect(run) && run.manifest !== beside ? run.manifest : []));
  return existsSync(beside) || others.length === 0 ? [beside] : [...new Set(others)].filter(existsSync);
}
