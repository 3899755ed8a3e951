import { digest } from '../base/digest.ts';
import { failed } from '../base/errno.ts';
import { TARGET } from '../base/own-variables.ts';
import { directoryOf, join, resolveFrom } from '../base/paths.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import { warnOfEach } from '../report/context.ts';
import { parseSettings, type Settings } from './settings.ts';
import { decodeText } from './text.ts';
import { FILE_LIMIT, readTrustedText, type TextFile } from './text-file.ts';
import { mentions } from './words.ts';

export const SCRIPT_NAME = 'script';
export const ENV_FILE_NAME = 'env';

/** The user's files, read once, so that what is run is what was checked. */
export class Configuration {
  readonly script: TextFile | undefined;
  readonly envFile: TextFile | undefined;
  readonly settings: Settings;
  /** The script, the env file and each watched file; undefined for one that is absent. */
  readonly texts: readonly (Bytes | undefined)[];
  private readonly uid: number;
  private knownFingerprint: string | undefined;

  /** `scriptPath` stands in for the user's script, to try a draft. */
  constructor(context: Context, scriptPath?: Bytes) {
    const { config } = context.directories;
    this.envFile = config ? readTrustedText(context, join(config, ENV_FILE_NAME)) : undefined;
    this.script = config ? readTrustedText(context, scriptPath ?? join(config, SCRIPT_NAME)) : undefined;
    const { settings, problems } = parseSettings(this.script);
    warnOfEach(context, problems);
    this.settings = settings;
    this.texts = [
      this.script?.text,
      this.envFile?.text,
      ...settings.watch.map((path) => this.readWatched(context, path)),
    ];
    this.uid = context.system.uid;
  }

  /** Changes whenever one of the files does, or the account that loads them. */
  fingerprint(): string {
    this.knownFingerprint ??= digest(
      [this.uid, ...this.texts.map((text) => (text === undefined ? '-' : `${text.length} ${text}`))].join(' '),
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

  private readWatched({ system, directories: { home } }: Context, path: Bytes): Bytes | undefined {
    const expanded = home && (path === '~' || path.startsWith('~/')) ? home + path.slice(1) : path;
    const file = system.files.read(resolveFrom(directoryOf(this.script?.path ?? ''), expanded), FILE_LIMIT);
    if (failed(file)) return undefined;
    const { kind, size, modified } = file.info;
    return kind === 'file' && size <= FILE_LIMIT ? decodeText(file.bytes) : `${size} ${modified}`;
  }
}
