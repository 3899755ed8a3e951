// `reload` leaves a mark that counts in the fingerprint, so all that notices an edit notices a reload too.

import { failed } from '../base/errno.ts';
import { join } from '../base/paths.ts';
import { writePrivately } from '../base/private-files.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';

const NAME = 'reloaded';
const FORMAT = 'v1';
const SIZE_LIMIT = 256;

/** Empty before the first reload. Marks are only compared, so one of any format will do. */
export function readReloadMark({ system, directories: { state } }: Context): Bytes {
  const file = state === undefined ? undefined : system.files.read(join(state, NAME), SIZE_LIMIT);
  return file === undefined || failed(file) ? '' : file.bytes;
}

export function newReloadMark({ system }: Context): Bytes {
  return `${FORMAT} ${Date.now()} ${system.pid}\n`;
}

/** Returns why that was not done, if it was not. */
export function saveReloadMark(context: Context, mark: Bytes): string | undefined {
  const { state } = context.directories;
  return state === undefined ? 'this account has no home' : writePrivately(context, join(state, NAME), mark);
}
