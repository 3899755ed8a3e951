import { readAccounts } from './accounts.ts';
import type { Environment } from './environment.ts';
import { join } from './paths.ts';
import type { Bytes, System } from './system.ts';

/** Each is undefined for an account that has no home and names no other place. */
export interface Directories {
  home: Bytes | undefined;
  config: Bytes | undefined;
  state: Bytes | undefined;
  cache: Bytes | undefined;
}

export function findDirectories(system: System, environment: Environment): Directories {
  const home = environment.get('HOME') || readAccounts(system.files).find(({ uid }) => uid === system.uid)?.home;
  const under = (variable: string, fallback: string): Bytes | undefined => {
    const base = baseDirectory(environment.get(variable), home, fallback);
    return base && join(base, 'envshim');
  };
  return {
    home,
    config: environment.get('ENVSHIM_CONFIG') || under('XDG_CONFIG_HOME', '.config'),
    state: under('XDG_STATE_HOME', '.local/state'),
    cache: under('XDG_CACHE_HOME', '.cache'),
  };
}

/** An XDG base directory. A variable that is empty or relative counts as unset. */
export function baseDirectory(
  chosen: string | undefined,
  home: string | undefined,
  fallback: string,
): string | undefined {
  if (chosen?.startsWith('/')) return chosen;
  return home ? join(home, fallback) : undefined;
}
