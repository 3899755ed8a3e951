import { accessSync, constants } from 'node:fs';
import { isText, quoteIfNeeded } from '../hosts/node/bytes.ts';
import { attempt } from '../hosts/node/files.ts';
import type { Bytes } from '../launch/base/system.ts';
import { Configuration } from '../launch/config/configuration.ts';
import { parseSettings } from '../launch/config/settings.ts';
import { utf16Order } from '../launch/config/text.ts';
import { FILE_LIMIT } from '../launch/config/text-file.ts';
import { withLock } from '../plan/lock.ts';
import { exclusionOf } from '../plan/repository.ts';
import { type SavedFile, saveFiles } from '../plan/save.ts';
import { contextFor } from '../user/loading.ts';
import { entryAt, textAt } from '../user/paths.ts';
import { type Places, places, shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { encodeLike, NEW_ENV_FILE_MODE, readUserFile, type UserFile } from '../user/user-file.ts';
import { OpenQuote } from './rewrite.ts';

const NEW_ENV_FILE = '# envshim: once\n';

/** One of the two files in the env syntax. */
export interface EnvFile {
  /** As `edit` knows it. */
  name: 'env' | 'local';
  place: 'envFile' | 'localFile';
}

export const SHARED: EnvFile = { name: 'env', place: 'envFile' };
export const LOCAL: EnvFile = { name: 'local', place: 'localFile' };

export interface Saving {
  target: EnvFile;
  dryRun: boolean;
}

export interface Rewritten {
  target: EnvFile;
  /** As it was before. */
  file: UserFile;
  text: Bytes;
  isChanged: boolean;
}

/** Reads and writes under the lock, so that two commands at once lose nothing. */
export function rewriteEnvFile(
  command: string,
  { target, dryRun }: Saving,
  rewrite: (text: Bytes) => Bytes,
): Promise<Rewritten> {
  return withLock(async () => {
    const path = places()[target.place];
    const file = readUserFile(path);
    const before = file.stored ? file.text : starterOf(target);
    const text = namingFile(path, () => rewrite(before));
    if (text === before) return { target, file, text, isChanged: false };
    const content = storable(path, file, text);
    if (!dryRun)
      await saveAs(command, target.place, {
        realPath: file.realPath,
        content,
        mode: file.stored?.mode ?? NEW_ENV_FILE_MODE,
      });
    return { target, file, text, isChanged: true };
  });
}

export function flagFor(target: EnvFile): string {
  return target === LOCAL ? ' --local' : '';
}

/** Where there is an env file, that has decided on `once`. */
export function starterOf(target: EnvFile): Bytes {
  return target === LOCAL && entryAt(places().envFile) ? '' : NEW_ENV_FILE;
}

export function saveAs(command: string, place: keyof Places, file: SavedFile): Promise<void> {
  return saveFiles(command, [...(place === LOCAL.place ? exclusionOf(file.realPath) : []), file]);
}

/** What to say if `what` is private and the file is not. */
export function exposureOf(what: string, { stored, realPath }: UserFile, { place } = SHARED): string[] {
  if (!stored || !isReadableByOthers(stored.mode)) return [];
  return [`${what}, and others may read ${shown(places()[place])} (run: chmod 600 ${quoteIfNeeded(realPath)})`];
}

/** A new env file's `once` also holds for a script that has so far run at every launch. */
export function bringsOnceToScript({ stored, realPath }: UserFile): boolean {
  if (stored || !textAt(realPath).includes(NEW_ENV_FILE)) return false;
  const { script, settings } = new Configuration(contextFor());
  return script !== undefined && settings.once && !parseSettings(undefined, script).settings.once;
}

export function isReadableByOthers(mode: number): boolean {
  return (mode & (constants.S_IRGRP | constants.S_IROTH)) !== 0;
}

function namingFile(path: string, rewrite: () => Bytes): Bytes {
  try {
    return rewrite();
  } catch (error) {
    throw error instanceof OpenQuote ? new Refusal(`${shown(path)}: ${error.message}`) : error;
  }
}

function storable(path: string, file: UserFile, text: Bytes): Buffer {
  const refuse = (cause: string, remedy: string): never => {
    throw new Refusal(`${shown(path)}: ${cause}, so nothing was changed`, remedy);
  };
  const content = encodeLike(file, text);
  if (content.length > FILE_LIMIT) refuse('it would grow past 1 MiB', 'let the script read large values from a file');
  if (utf16Order(file.stored?.bytes ?? '') && !isText(text))
    refuse('UTF-16 cannot hold one of the values', 'save the file as UTF-8');
  if (file.stored && attempt(() => accessSync(file.realPath, constants.W_OK)) !== undefined)
    refuse('it is read-only', 'change it where it is generated, or make it writable');
  return content;
}
