// sway looks `sh` up on its PATH for each program that it starts. A link of that name, in a folder in front, is our way in.

import type { Environment } from '../base/environment.ts';
import { describeErrno, failed } from '../base/errno.ts';
import { WRITABLE_BY_OTHERS } from '../base/other-accounts.ts';
import { directoryOf, join } from '../base/paths.ts';
import { prepareDirectory } from '../base/private-files.ts';
import type { Bytes } from '../base/system.ts';
import type { Settings } from '../config/settings.ts';
import { absolutePath, type Call } from '../program/call.ts';
import { followLinks, isEnvshim } from '../program/launcher-file.ts';
import type { Context } from '../report/context.ts';
import { runtimePath } from './kept-result.ts';

export const SWAY = 'sway';

/** A running sway goes on to call later launchers by this path, so it never changes. */
const FOLDER = 'live-sway';
const FOLDER_ENDING = `/envshim/${FOLDER}`;
const LINK_ENDING = `${FOLDER_ENDING}/sh`;

/** Follows the `live` setting. This comes after publishing, so the folder is on no other PATH. */
export function withSwayLink(context: Context, { live }: Settings, loaded: Environment, launcher: Bytes): Environment {
  if (context.target !== SWAY || !live.includes(SWAY)) return loaded;
  const folder = runtimePath(loaded, FOLDER);
  const path = withoutSwayLink(loaded).get('PATH');
  if (!folder || !path) return loaded;
  const obstacle = prepareFolder(context, folder) ?? placeLink(context, folder, launcher);
  if (!obstacle) return loaded.with(new Map([['PATH', `${folder}:${path}`]]));
  context.warn({ file: folder, cause: obstacle, starting: 'without following edits' });
  return loaded;
}

export function withoutSwayLink(environment: Environment): Environment {
  const entries = environment.get('PATH')?.split(':');
  const others = entries?.filter((entry) => !entry.endsWith(FOLDER_ENDING));
  return others ? environment.with(new Map([['PATH', others.join(':')]])) : environment;
}

export function isSwayLink({ shim }: Call): boolean {
  return shim?.endsWith(LINK_ENDING) === true;
}

/** Whether what a sway with these variables starts goes through the link. */
export function hasSwayLink({ system: { files } }: Context, environment: Environment): boolean {
  const folder = environment.get('PATH')?.split(':', 1)[0];
  return folder?.endsWith(FOLDER_ENDING) === true && !files.checkExecutable(join(folder, 'sh'));
}

/** Whoever could write there would run with every key. */
function prepareFolder(context: Context, folder: Bytes): string | undefined {
  const { files, uid } = context.system;
  const isOwn = (path: Bytes): boolean => {
    const info = files.stat(path);
    return !failed(info) && info.owner === uid && !(info.permissions & WRITABLE_BY_OTHERS);
  };
  if (folder.includes(':')) return 'a folder with a colon cannot be on PATH';
  return (
    prepareDirectory(context, folder) ??
    (isOwn(folder) && isOwn(directoryOf(folder)) ? undefined : 'other accounts may write there')
  );
}

/** Another sway of this account may be using the link, so it is replaced in one step. */
function placeLink(context: Context, folder: Bytes, launcher: Bytes): string | undefined {
  const { files, pid } = context.system;
  const destination = followLinks(files, absolutePath(context, launcher));
  if (!isEnvshim(files, destination)) return 'the launcher cannot tell where it is';
  const [link, draft] = [join(folder, 'sh'), `${folder}.${pid}`];
  if (files.readLink(link) === destination) return undefined;
  const errno = files.makeLink(destination, draft) ?? files.rename(draft, link);
  if (errno === undefined) return undefined;
  files.remove(draft);
  return describeErrno(errno);
}
