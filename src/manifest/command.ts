import { quoteIfNeeded } from '../hosts/node/bytes.ts';
import { realPath } from '../user/paths.ts';
import { places } from '../user/places.ts';

/** A command to advise, with what it needs to find the manifest that has this real path. */
export function commandFor(manifest: string, words: string): string {
  const isDefault = manifest === realPath(places().manifest);
  return `envshim ${words}${isDefault ? '' : ` --manifest ${quoteIfNeeded(manifest)}`}`;
}
