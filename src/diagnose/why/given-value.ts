// What the files give one process for one variable, were it loaded now.

import { toBytes, toText } from '../../hosts/node/bytes.ts';
import { ownEnvironment } from '../../hosts/node/system.ts';
import type { Environment } from '../../launch/base/environment.ts';
import { TARGET } from '../../launch/base/own-variables.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { Configuration } from '../../launch/config/configuration.ts';
import { parseEnvSyntax } from '../../launch/config/env-syntax.ts';
import type { Loaded } from '../../launch/load.ts';
import { applyFiles } from '../../launch/script/apply.ts';
import { lastingNames } from '../../launch/session/agents.ts';
import { ancestorLoad, sessionNames } from '../../launch/session/marks.ts';
import { isNewLogin } from '../../launch/session/once.ts';
import { type LoadRecord, readRecord } from '../../launch/session/record.ts';
import { withSourced } from '../../shell/files.ts';
import { contextFor, loadAfresh } from '../../user/loading.ts';
import { places } from '../../user/places.ts';
import type { RecordingContext } from '../../user/recording.ts';
import { type Kept, keptFromEarlier } from '../given.ts';
import { type Line, linesGiving, watchedPaths } from '../setting-lines.ts';
import type { Subject } from './subject.ts';

const BARE_PATH = '/usr/bin:/bin';

export interface GivenValue {
  /** Null if the files remove the variable, and undefined if they do not give it. */
  value: Bytes | null | undefined;
  /** The files would give another value, but leave alone one that is there. */
  isOnlyDefault: boolean;
  kept: Kept | undefined;
  lines: OwnLine[];
  /** Those that the files were loaded for; empty if they do not ask. */
  targets: string[];
  /** Of the load that came before the process. */
  record: LoadRecord | undefined;
  loaded: Loaded;
  context: RecordingContext;
}

export interface OwnLine extends Line {
  /** An edit of this file counts as an edit of the configuration. */
  isWatched: boolean;
}

export async function findGivenValue(name: string, subject: Subject): Promise<GivenValue> {
  const { environment } = subject;
  const record = usableRecord(environment);
  const targets = record?.targets ?? [ancestorLoad(environment)?.target ?? toBytes(subject.process.name)];
  const redoesRecord = subject.isTrusted && record && !isNewLogin(record, environment);
  const start = subject.isTrusted ? startingPoint(environment, record) : ownEnvironment();
  const context = withOwnFiles(start, redoesRecord ? '' : toText(targets.at(-1) ?? ''));
  const loaded = await loadAfresh(context, { mode: 'once' });

  const lines = ownLines(context, name, loaded.configuration);
  const kept = keptFromEarlier(loaded, name);
  const known = {
    kept,
    lines,
    record,
    loaded,
    context,
    targets: loaded.configuration.mentions(TARGET) ? targets.map(toText) : [],
  };
  if (kept?.isDeleted) return { ...known, value: undefined, isOnlyDefault: false };
  if (loaded.given.has(name)) return { ...known, value: loaded.given.get(name), isOnlyDefault: false };
  const isSuggested = lines.length > 0 || sessionNames(environment).has(name);
  const probed = isSuggested ? await probe(name, { ...context, target: targets.at(-1) ?? '' }, loaded) : undefined;
  const present = loaded.base.get(name);
  if (probed === undefined || probed === null) return { ...known, value: probed, isOnlyDefault: false };
  return { ...known, value: present, isOnlyDefault: name !== 'PATH' && probed !== present };
}

/** Whether another run of the files gives another value, as with $RANDOM. */
export async function differsEachRun(name: string, { context, value }: GivenValue): Promise<boolean> {
  const { given } = await loadAfresh({ ...context, warn: () => {} }, { mode: 'once' });
  return given.has(name) && given.get(name) !== value;
}

/** The question is about the caller's files, wherever that process's own HOME points. */
function withOwnFiles(environment: Environment, target = ''): RecordingContext {
  return Object.assign(contextFor(target, environment), { directories: contextFor().directories });
}

/** An oversized record has lost its steps. */
function usableRecord(environment: Environment): LoadRecord | undefined {
  const record = readRecord(withOwnFiles(environment));
  return record?.steps.length === 0 && sessionNames(environment).size > 0 ? undefined : record;
}

/** Without a record, the names that a load added can still be taken back. And no script runs without HOME and PATH. */
function startingPoint(environment: Environment, record: LoadRecord | undefined): Environment {
  const added = record ? [] : [...sessionNames(environment)].flatMap(([name, how]) => (how === 'added' ? name : []));
  const context = contextFor();
  const lasting = lastingNames(context.system.files, environment, added, new Configuration(context).settings.keep);
  const start = environment.with(new Map(added.filter((name) => !lasting.includes(name)).map((name) => [name, null])));
  return start.with(
    new Map([
      ['HOME', start.get('HOME') ?? toBytes(places().home)],
      ['PATH', start.get('PATH') ?? BARE_PATH],
    ]),
  );
}

/** A load sees only what the script changes. So this runs it without a variable that is there, or with one that is not. */
async function probe(name: string, context: RecordingContext, loaded: Loaded): Promise<Bytes | null | undefined> {
  const { configuration, base, hasFailed } = loaded;
  if (!configuration.script || hasFailed || name === 'HOME') return undefined;
  const lasting = lastingNames(context.system.files, base, base.names(), configuration.settings.keep);
  // Without it the script would start its agent again.
  if (lasting.includes(name)) return base.get(name);
  const opposite = name === 'PATH' ? BARE_PATH : base.has(name) ? null : '';
  const job = { configuration, base: base.with(new Map([[name, opposite]])), reuse: 'never' } as const;
  const value = (await applyFiles({ ...context, warn: () => {} }, job)).given.get(name);
  return base.has(name) || value === null ? value : undefined;
}

function ownLines(context: RecordingContext, name: string, configuration: Configuration): OwnLine[] {
  const { envFiles, script } = configuration;
  const inEnvFile = envFiles.flatMap(({ path, text }) => {
    const lines = text.split('\n');
    return parseEnvSyntax(text).flatMap((statement) => {
      if (!('name' in statement) || statement.name !== name) return [];
      const { line } = statement;
      return { file: toText(path), line, text: toText(lines[line - 1] ?? '').trim(), isWatched: true };
    });
  });
  if (!script) return inEnvFile;
  const path = toText(script.path);
  const watched = watchedPaths(context, configuration);
  const inScript = withSourced([path, ...watched])
    .flatMap((file) => linesGiving(name, file))
    .map((line) => ({ ...line, isWatched: line.file === path || watched.includes(line.file) }));
  return [...inEnvFile, ...inScript];
}
