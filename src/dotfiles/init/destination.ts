// The paths that another tool linked to, in the manifest's spelling.

import { normalize, relative, resolve } from 'node:path';
import { expand } from '../../launch/config/expand.ts';
import { isWithin } from '../../user/paths.ts';
import { places } from '../../user/places.ts';

const USUAL_VALUES: Record<string, string> = {
  XDG_CONFIG_HOME: '~/.config',
  XDG_DATA_HOME: '~/.local/share',
  XDG_STATE_HOME: '~/.local/state',
  XDG_CACHE_HOME: '~/.cache',
};
const SYSTEM_FOLDERS = /^\/($|(etc|usr|opt|var|boot|bin|lib|srv|root|mnt|Library|Applications)(\/|$))/;

/** A home that is written out becomes `~`, so that the manifest serves on the next machine too. */
export function portable(path: string): string {
  const { home } = places();
  return normalize(path.startsWith('/') && isWithin(home, path) ? `~/${relative(home, path)}` : path)
    .replace(/^(\$HOME|\$\{HOME\}|\/(home|Users)\/[^/]+)(?=\/|$)/, '~')
    .replace(/\$(\w+)|\$\{(\w+)\}/g, (whole, bare, braced) => {
      const usual = USUAL_VALUES[bare ?? braced];
      return usual ? `\${${bare ?? braced}:-${usual}}` : whole;
    })
    .replace(/(?<=.)\/$/, '');
}

/** Where the manifest's spelling leads on this machine. Undefined if a variable is not set. */
export function placeOf(written: string, repository: string): string | undefined {
  const scope = { home: places().home, lookUp: (name: string) => process.env[name] };
  const expansion = expand({ raw: written === '~' ? '~/' : written, quote: '' }, scope);
  return expansion?.unset.length === 0 ? resolve(repository, expansion.value) : undefined;
}

/** One such link would stop the whole of a sync. */
export function whyUnfit(written: string, repository: string): string | undefined {
  const place = placeOf(written, repository);
  if (place === undefined) return `${written} has a variable that is not set`;
  const isSystems = SYSTEM_FOLDERS.test(place) && !isWithin(places().home, place);
  return isSystems ? `${written} belongs to the system, not to your home` : undefined;
}
