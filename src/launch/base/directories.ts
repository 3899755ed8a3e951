import { readAccounts } from './accounts.ts';
import type { Environment } from './environment.ts';
import { failed } from './errno.ts';
import { readMoves } from './moved-folders.ts';
import { FOLDERS } from './own-variables.ts';
import { join } from './paths.ts';
import type { Bytes, Files, System } from './system.ts';

/** Each is undefined for an account that has no home and names no other place. */
export interface Directories {
  home: Bytes | undefined;
  config: Bytes | undefined;
  state: Bytes | undefined;
  cache: Bytes | undefined;
  /** Where the variables point now, if a load has changed them. envshim 0.3 stored things there. */
  moved?: Directories;
}

/** A script that moves the XDG folders does not move envshim's: the next login would look in the old place. */
export function findDirectories(system: System, environment: Environment): Directories {
  const home = environment.get('HOME') || homeOfAccount(system);
  const named = directoriesIn(environment, home);
  if (!environment.has(FOLDERS)) return named;
  const atLogin = environment.with(new Map(readMoves(environment).map(({ name, from }) => [name, from])));
  return { ...directoriesIn(atLogin, home), moved: named };
}

/** Where a file of the configuration is, or would be created. */
export function configFile(files: Files, { config, moved }: Directories, name: Bytes): Bytes | undefined {
  const usual = config && join(config, name);
  if (!usual || !moved?.config || !failed(files.stat(usual))) return usual;
  const stray = join(moved.config, name);
  return failed(files.stat(stray)) ? usual : stray;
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

function homeOfAccount(system: System): Bytes | undefined {
  return readAccounts(system.files).find(({ uid }) => uid === system.uid)?.home ?? system.accountHome?.();
}

function directoriesIn(environment: Environment, home: Bytes | undefined): Directories {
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
