// Keeps a command that runs as root out of the folders and the session of the account that it came from.

import { toBytes, toText } from '../hosts/node/bytes.ts';
import { ownEnvironment, system } from '../hosts/node/system.ts';
import { findDirectories } from '../launch/base/directories.ts';
import { anothersHomeOnTheWay, anothersOnTheWay, isAnothersSession } from '../launch/base/other-accounts.ts';
import { Refusal } from './refusal.ts';

/** envshim writes in these, or a shell does in a trial. */
const FOLDER_NAMES = [
  'XDG_CONFIG_HOME',
  'XDG_DATA_HOME',
  'XDG_STATE_HOME',
  'XDG_CACHE_HOME',
  'ZDOTDIR',
  'ENVSHIM_CONFIG',
];
const AS_THAT_ACCOUNT = 'run envshim as that account, without sudo or doas; it asks when it needs root';

/** Root's files there would lock the account out of its own. */
export function refuseAnothersFolders(): void {
  if (system.uid !== 0) return;
  const environment = ownEnvironment();
  const { home, config, state, cache } = findDirectories(system, environment);
  if (home && anothersOnTheWay(system, home))
    throw new Refusal(`${toText(home)} is another account's home`, AS_THAT_ACCOUNT);
  for (const folder of [...FOLDER_NAMES.map((name) => environment.get(name)), config, state, cache]) {
    if (folder?.startsWith('/') && anothersOnTheWay(system, folder))
      throw new Refusal(
        `${toText(folder)} is another account's, and this is root`,
        'run envshim as that account, or for root\'s own variables after "su -"',
      );
  }
}

/** For a path that was given by name, as with `--dir` or in a manifest. */
export function refuseAnothersHome(path: string): void {
  const home = anothersHomeOnTheWay(system, toBytes(path));
  if (home) throw new Refusal(`${toText(home)} is another account's home`, AS_THAT_ACCOUNT);
}

/** So that no shell, editor or script that the command starts finds the way there. */
export function leaveAnothersSession(): void {
  if (system.uid !== 0 || !isAnothersSession(system, ownEnvironment())) return;
  delete process.env.XDG_RUNTIME_DIR;
  delete process.env.DBUS_SESSION_BUS_ADDRESS;
}
