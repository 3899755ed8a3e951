import { digest } from '../base/digest.ts';
import { configFile } from '../base/directories.ts';
import { TARGET } from '../base/own-variables.ts';
import { directoryOf } from '../base/paths.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import { warnOfEach } from '../report/context.ts';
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
}

/** The user's files, read once, so that what is run is what was checked. */
export class Configuration {
  readonly script: TextFile | undefined;
  readonly envFile: TextFile | undefined;
  readonly settings: Settings;
  /** The script, the env file and what each `watch` names; undefined for one that is absent. */
  readonly texts: readonly (Bytes | undefined)[];
  /** A file is there, and has been reported as one that cannot be used. */
  readonly hasUnusableFile: boolean;
  readonly isAbsent: boolean;
  private readonly uid: number;
  private knownFingerprint: string | undefined;

  constructor(context: Context, drafts?: Drafts) {
    const envFile = readOwnFile(context, ENV_FILE_NAME, drafts?.envFile);
    const script = readOwnFile(context, SCRIPT_NAME, drafts?.script);
    this.envFile = typeof envFile === 'string' ? undefined : envFile;
    this.script = typeof script === 'string' ? undefined : script;
    this.hasUnusableFile = envFile === 'unusable' || script === 'unusable';
    this.isAbsent = envFile === 'absent' && script === 'absent';
    const { settings, problems } = parseSettings(this.envFile, this.script);
    warnOfEach(context, problems);
    this.settings = settings;
    this.texts = [
      this.script?.text,
      this.envFile?.text,
      ...settings.watch.map((path) =>
        readWatched(context, directoryOf((this.script ?? this.envFile)?.path ?? ''), path),
      ),
    ];
    this.uid = context.system.uid;
  }

  /** Changes whenever one of the files does, or the account that loads them. */
  fingerprint(): string {
    this.knownFingerprint ??= digest(
      [this.uid, ...this.texts.map((text) => (text === undefined ? '-' : `${text.length} ${text}`))].join(' ') +
        (this.hasUnusableFile ? '!' : ''),
    );
    return this.knownFingerprint;
  }

  mentions(name: Bytes): boolean {
    return this.texts.some((text) => text !== undefined && mentions(text, name));
  }

  /** Whether what was loaded for one target holds for another. */
  treatsAlike(target: Bytes, other: Bytes): boolean {
    return target === other || !this.mentions(TARGET);
  }
}

function readOwnFile(context: Context, name: Bytes, draft: Bytes | undefined): TextFile | 'absent' | 'unusable' {
  const path = draft ?? configFile(context.system.files, context.directories, name);
  return path === undefined ? 'absent' : readTrustedText(context, path);
}
