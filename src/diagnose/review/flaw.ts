import type { TextFile } from '../../launch/config/text-file.ts';
import type { Loaded } from '../../launch/load.ts';
import type { ShellFile } from '../../shell/files.ts';
import { shown } from '../../user/places.ts';
import type { Setter, ShellSetter } from './code.ts';

/** Which of the user's files answers for something. The script answers for what it sources, too. */
export type Source = 'script' | (typeof ENV_SOURCES)[number];

/** In the order in which they apply. */
export const ENV_SOURCES = ['envFile', 'localFile'] as const;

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
  localFile?: TextFile;
  script?: TextFile;
  /** The script, and then what it sources. Empty unless a shell runs it. */
  code: ShellFile[];
  /** Those of `code`. */
  setters: ShellSetter[];
  /** By name. The script's own lines come after those that it sources. */
  settersOf: Record<Source, Map<string, Setter[]>>;
  stderr: string;
}

/** The last file to give the variable a value. */
export function sourceOf(name: string, evidence: Evidence): Source {
  if (evidence.loaded.fromScript?.changes.has(name)) return 'script';
  return ENV_SOURCES.findLast((source) => assignedBy(source, name, evidence) !== undefined) ?? 'script';
}

/** The value as one env file leaves it, if that assigns it. */
export function assignedBy(source: Source, name: string, { loaded }: Evidence): string | null | undefined {
  const file = loaded.configuration[source];
  return file && loaded.fromEnvFile?.valuesByFile.get(file.path)?.get(name);
}

export function describeFlaw({ file, line, cause }: Flaw): string {
  return `${shown(file)}${line ? `:${line}` : ''}: ${cause}`;
}
