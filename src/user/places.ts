import { isAbsolute, join } from 'node:path';
import envPaths from 'env-paths';
import { toText } from '../hosts/node/bytes.ts';
import { ownEnvironment, system } from '../hosts/node/system.ts';
import { configFile, findDirectories } from '../launch/base/directories.ts';
import { abbreviate } from '../launch/base/paths.ts';
import { ENV_FILE_NAME, localFileOf, SCRIPT_NAME } from '../launch/config/configuration.ts';
import { realPath } from './paths.ts';
import { Refusal } from './refusal.ts';

/** Where the user's files are. */
export interface Places {
  home: string;
  script: string;
  envFile: string;
  /** This machine's and private values. */
  localFile: string;
  manifest: string;
  data: string;
  state: string;
  /** Where XDG_STATE_HOME points now, if the script moved it. envshim 0.3 kept its state there. */
  movedState: string | undefined;
}

let known: Places | undefined;

/** The core decides on every directory that a launch uses, so that the two cannot disagree. */
export function places(): Places {
  if (known) return known;
  const found = findDirectories(system, ownEnvironment());
  if (!found.home || !found.config || !found.state) throw new Refusal('this account has no home directory', 'set HOME');
  const [home, state] = [toText(found.home), toText(found.state)];
  const movedState = toText(found.moved?.state ?? found.state);
  const inConfig = (name: string): string => toText(configFile(system.files, found, name) ?? '');
  // env-paths would take a relative XDG_DATA_HOME, which the specification says to ignore.
  const { data } = envPaths('envshim', { suffix: '' });
  known = {
    home,
    script: inConfig(SCRIPT_NAME),
    envFile: inConfig(ENV_FILE_NAME),
    localFile: toText(localFileOf(found.config)),
    manifest: inConfig('manifest.yaml'),
    data: isAbsolute(data) ? data : join(home, '.local/share/envshim'),
    state,
    movedState: realPath(movedState) === realPath(state) ? undefined : movedState,
  };
  return known;
}

/** For after the variables that they come from have changed. */
export function forgetPlaces(): void {
  known = undefined;
}

/** A path as it is shown to the user. */
export function shown(path: string): string {
  return abbreviate(path, places().home);
}
