// The opening line runs before a startup file can move an XDG folder, so envshim's files belong where a login looks.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { toBytes } from '../hosts/node/bytes.ts';
import { ownEnvironment } from '../hosts/node/system.ts';
import { FOLDER_VARIABLES, formatMoves, readMoves } from '../launch/base/moved-folders.ts';
import { FOLDERS } from '../launch/base/own-variables.ts';
import { ENV_FILE_NAME, SCRIPT_NAME } from '../launch/config/configuration.ts';
import { withSourced } from '../shell/files.ts';
import { everyStartupFile } from '../shell/startup-files.ts';
import { forgetPlaces, places } from '../user/places.ts';

/** Treats a folder that a startup file has moved as one that a load has, unless envshim has files there already. */
export function useFoldersOfLogin(): void {
  const recorded = readMoves(ownEnvironment());
  const unused = FOLDER_VARIABLES.flatMap((name) => {
    const to = process.env[name];
    const isSettled = !to || recorded.some((move) => move.name === name) || existsSync(join(to, 'envshim'));
    return isSettled ? [] : { name, from: '', to: toBytes(to) };
  });
  if (unused.length === 0) return;
  // A shell from before the migration still has the value, though its line is in envshim's files by now.
  const own = [ENV_FILE_NAME, SCRIPT_NAME].map((name) => join(places().home, '.config/envshim', name));
  const files = withSourced([...everyStartupFile().map(({ path }) => path), ...own]);
  const assignments = files.flatMap((file) => file.assignments);
  const moves = unused.filter(({ name }) => assignments.some((each) => each.name === name));
  if (moves.length === 0) return;
  process.env[FOLDERS] = formatMoves([...recorded, ...moves]) ?? '';
  forgetPlaces();
}
