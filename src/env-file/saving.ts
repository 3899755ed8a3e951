import { accessSync, constants } from 'node:fs';
import { isText, quoteIfNeeded } from '../hosts/node/bytes.ts';
import { attempt } from '../hosts/node/files.ts';
import type { Bytes } from '../launch/base/system.ts';
import { Configuration } from '../launch/config/configuration.ts';
import { parseSettings } from '../launch/config/settings.ts';
import { utf16Order } from '../launch/config/text.ts';
import { FILE_LIMIT } from '../launch/config/text-file.ts';
import { withLock } from '../plan/lock.ts';
import { saveFiles } from '../plan/save.ts';
import { contextFor } from '../user/loading.ts';
import { places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { encodeLike, readUserFile, type UserFile } from '../user/user-file.ts';

export const NEW_ENV_FILE = '# envshim: once\n';
/** Such files often hold tokens. */
export const NEW_ENV_FILE_MODE = 0o600;

export interface Rewritten {
  /** As it was before. */
  file: UserFile;
  text: Bytes;
  isChanged: boolean;
}

/** Reads and writes under the lock, so that two commands at once lose nothing. */
export function rewriteEnvFile(command: string, dryRun: boolean, rewrite: (text: Bytes) => Bytes): Promise<Rewritten> {
  return withLock(async () => {
    const file = readUserFile(places().envFile);
    const before = file.stored ? file.text : NEW_ENV_FILE;
    const text = rewrite(before);
    if (text === before) return { file, text, isChanged: false };
    const content = storable(file, text);
    if (!dryRun)
      await saveFiles(command, [{ realPath: file.realPath, content, mode: file.stored?.mode ?? NEW_ENV_FILE_MODE }]);
    return { file, text, isChanged: true };
  });
}

/** What to say if `what` is private and the file is not. */
export function exposureOf(what: string, { stored, realPath }: UserFile): string[] {
  if (!stored || !isReadableByOthers(stored.mode)) return [];
  return [`${what}, and others may read ${shown(places().envFile)} (run: chmod 600 ${quoteIfNeeded(realPath)})`];
}

/** A new env file's `once` also holds for a script that has so far run at every launch. */
export function bringsOnceToScript({ stored }: UserFile): boolean {
  if (stored) return false;
  const { script, settings } = new Configuration(contextFor());
  return script !== undefined && settings.once && !parseSettings(undefined, script).settings.once;
}

export function isReadableByOthers(mode: number): boolean {
  return (mode & (constants.S_IRGRP | constants.S_IROTH)) !== 0;
}

function storable(file: UserFile, text: Bytes): Buffer {
  const refuse = (cause: string, remedy: string): never => {
    throw new Refusal(`${shown(places().envFile)}: ${cause}, so nothing was changed`, remedy);
  };
  const content = encodeLike(file, text);
  if (content.length > FILE_LIMIT) refuse('it would grow past 1 MiB', 'let the script read large values from a file');
  if (utf16Order(file.stored?.bytes ?? '') && !isText(text))
    refuse('UTF-16 cannot hold one of the values', 'save the file as UTF-8');
  if (file.stored && attempt(() => accessSync(file.realPath, constants.W_OK)) !== undefined)
    refuse('it is read-only', 'change it where it is generated, or make it writable');
  return content;
}
