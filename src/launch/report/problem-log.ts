import { failed } from '../base/errno.ts';
import { join } from '../base/paths.ts';
import { prepareDirectory } from '../base/private-files.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from './context.ts';

const FORMAT = 'v1';
const CURRENT = 'problems.log';
const PREVIOUS = 'problems.log.old';
const SIZE_LIMIT = 32 * 1024;
const MESSAGE_LIMIT = 2000;

export interface LoggedProblem {
  time: string;
  message: Bytes;
}

/** Best effort. One append per line lets launches share the log without a lock. */
export function logProblem(context: Context, message: Bytes): void {
  const { files } = context.system;
  const { state } = context.directories;
  if (!state || prepareDirectory(context, state)) return;
  const path = join(state, CURRENT);
  const info = files.stat(path);
  if (!failed(info) && info.size > SIZE_LIMIT) files.rename(path, join(state, PREVIOUS));
  files.write(path, `${FORMAT} ${new Date().toISOString()} ${message.slice(0, MESSAGE_LIMIT)}\n`, 'append');
}

/** Oldest first. */
export function readProblemLog({ system, directories: { state, moved } }: Context): LoggedProblem[] {
  const folders = [...new Set([moved?.state, state])].filter((folder) => folder !== undefined);
  return folders
    .flatMap((folder) => [join(folder, PREVIOUS), join(folder, CURRENT)])
    .flatMap((path) => {
      const log = system.files.read(path, 4 * SIZE_LIMIT);
      if (failed(log)) return [];
      return log.bytes.split('\n').flatMap((line) => {
        const [format, time, ...words] = line.split(' ');
        return format === FORMAT && time ? [{ time, message: words.join(' ') }] : [];
      });
    });
}
