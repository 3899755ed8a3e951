// The names that were last published, so that the next publication can unset those that are gone.

import { isIdentifier } from '../base/environment.ts';
import { failed } from '../base/errno.ts';
import { join } from '../base/paths.ts';
import { writePrivately } from '../base/private-files.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';

const FORMAT = 'v1';
const FILE_NAME = 'published';
const SIZE_LIMIT = 1024 * 1024;

export function readPublished({ system, directories: { state, moved } }: Context): Bytes[] {
  return [...new Set([state, moved?.state])].flatMap((folder) => {
    const file = folder === undefined ? undefined : system.files.read(join(folder, FILE_NAME), SIZE_LIMIT);
    const [format, ...names] = file === undefined || failed(file) ? [] : file.bytes.split('\n');
    return format === FORMAT ? names.filter(isIdentifier) : [];
  });
}

export function savePublished(context: Context, names: readonly Bytes[]): void {
  const { state, moved } = context.directories;
  if (!state || names.join() === readPublished(context).join()) return;
  const path = join(state, FILE_NAME);
  const obstacle = writePrivately(context, path, `${[FORMAT, ...names].join('\n')}\n`);
  if (obstacle) context.warn({ file: path, cause: `cannot be written: ${obstacle}`, starting: 'without it' });
  else if (moved?.state && moved.state !== state) context.system.files.remove(join(moved.state, FILE_NAME));
}
