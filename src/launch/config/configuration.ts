import { digest } from '../base/digest.ts';
import { configFile } from '../base/directories.ts';
import { EINVAL, failed } from '../base/errno.ts';
import { TARGET } from '../base/own-variables.ts';
import { directoryOf } from '../base/paths.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import { warnOfEach } from '../report/context.ts';
import { readReloadMark } from './reload-mark.ts';
import { parseSettings, type Settings } from './settings.ts';
import { readTrustedText, type TextFile } from './text-file.ts';
import { readWatched } from './watch.ts';
import { mentions } from './words.ts';

export const SCRIPT_NAME = 'script';
export const ENV_FILE_NAME = 'env';

/** Files to try in place of the user's own. */
export interface Drafts {
  script?: Bytes;
  envFile?: Bytes;
  localFile?: Bytes;
  /** No path, but the mark itself. */
  reloadMark?: Bytes;
}

/** The user's files, read once, so that what is run is what was checked. */
export class Configuration {
  readonly script: TextFile | undefined;
  readonly envFile: TextFile | undefined;
  readonly localFile: TextFile | undefined;
  /** Those of the last two that are there, in the order in which they apply. */
  readonly envFiles: readonly TextFile[];
  readonly settings: Settings;
  /** What each `watch` names; undefined for one that is absent. */
  readonly watched: readonly (Bytes | undefined)[];
  /** The script, the env files and the watched ones. */
  private readonly texts: readonly (Bytes | undefined)[];
  /** A file is there, and has been reported as one that cannot be used. */
  readonly hasUnusableFile: boolean;
  readonly isAbsent: boolean;
  private readonly uid: number;
  private readonly reloadMark: Bytes;
  private knownFingerprint: string | undefined;

  constructor(context: Context, drafts?: Drafts) {
    const envFile = readOwnFile(context, ENV_FILE_NAME, drafts?.envFile);
    const localFile = readLocalFile(context, drafts?.localFile);
    const script = readOwnFile(context, SCRIPT_NAME, drafts?.script);
    this.envFile = typeof envFile === 'string' ? undefined : envFile;
    this.script = typeof script === 'string' ? undefined : script;
    this.localFile = typeof localFile === 'string' ? undefined : localFile;
    this.envFiles = [this.envFile, this.localFile].filter((file) => file !== undefined);
    this.hasUnusableFile = envFile === 'unusable' || localFile === 'unusable' || script === 'unusable';
    this.isAbsent = envFile === 'absent' && localFile === 'absent' && script === 'absent';
    const { settings, problems } = parseSettings(this.envFile, this.localFile, this.script);
    warnOfEach(context, problems);
    this.settings = settings;
    this.watched = settings.watch.map((path) => readWatched(context, this.folder(context), path));
    this.texts = [
      this.script?.text,
      this.envFile?.text,
      ...(this.localFile ? [this.localFile.text] : []),
      ...this.watched,
    ];
    this.uid = context.system.uid;
    this.reloadMark = this.script ? (drafts?.reloadMark ?? readReloadMark(context)) : '';
  }

  /** Changes whenever one of the files does, or the account that loads them, and at each `reload`. */
  fingerprint(): string {
    this.knownFingerprint ??= digest(
      [this.uid, ...this.texts.map((text) => (text === undefined ? '-' : `${text.length} ${text}`))].join(' ') +
        (this.hasUnusableFile ? '!' : '') +
        this.reloadMark,
    );
    return this.knownFingerprint;
  }

  /** Where a relative `watch` starts. */
  folder({ directories }: Context): Bytes {
    const file = this.script ?? this.envFile;
    return file ? directoryOf(file.path) : (directories.config ?? '');
  }

  mentions(name: Bytes): boolean {
    return this.texts.some((text) => text !== undefined && mentions(text, name));
  }

  /** Whether what was loaded for one target holds for another. */
  treatsAlike(target: Bytes, other: Bytes): boolean {
    return target === other || !this.mentions(TARGET);
  }
}

/** Beside the folder and not in it, since that may be a link into a repository. */
export function localFileOf(folder: Bytes): Bytes {
  return folder.endsWith('/') ? localFileOf(folder.slice(0, -1)) : `${folder}.local`;
}

function readLocalFile(context: Context, draft: Bytes | undefined): TextFile | 'absent' | 'unusable' {
  const { config } = context.directories;
  const path = draft ?? (config && localFileOf(config));
  if (!path) return 'absent';
  // Most people have none, and this tells with one system call. A folder that is closed is reported for `env`.
  const link = context.system.files.readLink(path);
  return failed(link) && link !== EINVAL ? 'absent' : readTrustedText(context, path);
}

function readOwnFile(context: Context, name: Bytes, draft: Bytes | undefined): TextFile | 'absent' | 'unusable' {
  const path = draft ?? configFile(context.system.files, context.directories, name);
  return path === undefined ? 'absent' : readTrustedText(context, path);
}
