import type { TextFile } from '../../launch/config/text-file.ts';
import type { Loaded } from '../../launch/load.ts';
import type { ShellFile } from '../../shell/files.ts';
import { shown } from '../../user/places.ts';
import type { Setter, ShellSetter } from './code.ts';

/** Which of the user's two files answers for something. The script answers for what it sources, too. */
export type Source = 'script' | 'envFile';

/** Something that a launch passes over in silence, and that will go wrong. */
export interface Flaw {
  source: Source;
  file: string;
  line?: number;
  cause: string;
  remedy: string;
}

/** What a review looks at. */
export interface Evidence {
  loaded: Loaded;
  envFile?: TextFile;
  script?: TextFile;
  /** The script, and then what it sources. Empty unless a shell runs it. */
  code: ShellFile[];
  /** Those of `code`. */
  setters: ShellSetter[];
  /** By name. The script's own lines come after those that it sources. */
  settersOf: Record<Source, Map<string, Setter[]>>;
  stderr: string;
}

export function describeFlaw({ file, line, cause }: Flaw): string {
  return `${shown(file)}${line ? `:${line}` : ''}: ${cause}`;
}
