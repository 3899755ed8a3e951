import { basename } from 'node:path';
import type { Bytes } from '../launch/base/system.ts';
import { type Loaded, reasonNotToLoad } from '../launch/load.ts';
import { findRoute } from '../launch/program/route.ts';
import { inspectCandidate, type Unusable } from '../launch/program/search.ts';
import { isLoadedAlready } from '../launch/session/once.ts';
import { readRecord } from '../launch/session/record.ts';
import { isShim, pickedByPath } from '../machine/programs.ts';
import { toBytes, toText } from '../node/bytes.ts';
import type { RecordingContext, Step } from '../user/recording.ts';
import { contextFor, loadTimed } from './loading.ts';
import { mask, maskLine } from './secrets.ts';

/** One launch as data. This is what `explain --json` prints. */
export interface Explanation {
  search: Search | null;
  /** Why a launch from here would not run the script, if it would not. */
  skipped: string | null;
  variables: Variable[];
  /** Lines of the script's output. */
  ignoredLines: { line: number; text: string }[];
  warnings: { file: string; line: number | null; message: string; fatal: boolean }[];
  steps: Step[];
}

export interface Search {
  name: string;
  /** The shim that PATH picks for the name. */
  shim: string | null;
  target: string | null;
  candidates: { path: string; verdict: Unusable | 'taken' | 'further down' }[];
}

export interface Variable {
  name: string;
  change: 'added' | 'changed' | 'removed';
  files: string[];
  before: string | null;
  value: string | null;
  masked: boolean;
}

export async function explainLaunch(name: string | undefined, reveal: boolean): Promise<Explanation> {
  const context = contextFor(name && basename(name));
  const search = name === undefined ? null : searchFor(context, name);
  const reason = reasonNotToLoad(context);
  const loaded = reason ? undefined : await loadTimed(context);
  const isRepeat = loaded && isLoadedAlready(context, loaded.configuration, readRecord(context), 'settings');
  return {
    search,
    skipped: reason ?? (isRepeat ? 'this session has loaded the same files, and the script says "once"' : null),
    variables: loaded ? describeVariables(context, loaded, reveal) : [],
    ignoredLines: loaded ? describeIgnoredLines(loaded, reveal) : [],
    warnings: context.warnings.map(({ file, line, message, fatal }) => ({
      file: toText(file),
      line: line ?? null,
      message,
      fatal: fatal ?? false,
    })),
    steps: context.steps,
  };
}

function searchFor(context: RecordingContext, name: string): Search {
  const picked = name.includes('/') ? name : pickedByPath(name);
  const shim = picked !== undefined && isShim(picked) ? picked : undefined;
  const call = { name: context.target, args: [], shim: shim && toBytes(shim) };
  const { candidates, target } = findRoute(context, name.includes('/') ? { ...call, path: toBytes(name) } : call);
  const verdictOn = (path: Bytes): Search['candidates'][number]['verdict'] => {
    const found = inspectCandidate(context.system.files, path);
    if (typeof found === 'string') return found;
    return path === target?.path ? 'taken' : 'further down';
  };
  return {
    name,
    shim: shim ?? null,
    target: target ? toText(target.path) : null,
    candidates: candidates.map((path) => ({ path: toText(path), verdict: verdictOn(path) })),
  };
}

function describeVariables({ inherited }: RecordingContext, loaded: Loaded, reveal: boolean): Variable[] {
  const sources = [
    { path: loaded.configuration.envFile?.path, changes: loaded.fromEnvFile?.values },
    { path: loaded.configuration.script?.path, changes: loaded.fromScript?.changes },
  ];
  const { base, given } = loaded;
  const takenBack = [...loaded.changes.keys()].filter((name) => !given.has(name));
  return [...given.keys(), ...takenBack].sort().map((name) => {
    const [oldText, newText] = (given.has(name) ? [base, base.with(given)] : [inherited, loaded.environment])
      .map((each) => each.get(name))
      .map((bytes) => bytes && toText(bytes));
    const [before = null, value = null] = [oldText, newText].map((text) => (reveal ? text : text && mask(name, text)));
    return {
      name,
      change: value === null ? 'removed' : before === null ? 'added' : 'changed',
      files: sources.flatMap(({ path, changes }) => (path && changes?.has(name) ? toText(path) : [])),
      before,
      value,
      masked: before !== (oldText ?? null) || value !== (newText ?? null),
    };
  });
}

function describeIgnoredLines({ fromScript }: Loaded, reveal: boolean): Explanation['ignoredLines'] {
  const { output = '', strayLines = [] } = fromScript?.printed ?? {};
  const lines = toText(output).replaceAll('\0', '\n').split('\n');
  return strayLines.map((line) => ({ line, text: reveal ? (lines[line - 1] ?? '') : maskLine(lines[line - 1] ?? '') }));
}
