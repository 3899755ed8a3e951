import { basename } from 'node:path';
import { toBytes, toText } from '../hosts/node/bytes.ts';
import { isIdentifier } from '../launch/base/environment.ts';
import type { Bytes } from '../launch/base/system.ts';
import { type Loaded, reasonNotToLoad } from '../launch/load.ts';
import { findRoute } from '../launch/program/route.ts';
import { inspectCandidate, type Unusable } from '../launch/program/search.ts';
import { isLoadedAlready } from '../launch/session/once.ts';
import { readRecord } from '../launch/session/record.ts';
import { isShim, pickedByPath } from '../machine/programs.ts';
import { contextFor, loadTimed } from '../user/loading.ts';
import type { RecordingContext, TimedStep } from '../user/recording.ts';
import { maskerFor, maskLine } from '../user/secrets.ts';
import { allGiven, outlivesItsLine } from './given.ts';

/** One launch as data. This is what `explain --json` prints. */
export interface Explanation {
  search: Search | null;
  /** Why a launch from here would not run the script, if it would not. */
  skipped: string | null;
  /** Set if the operand is no program, and looks like a variable. */
  hint: string | null;
  variables: Variable[];
  /** Lines of the script's output. */
  ignoredLines: { line: number; text: string }[];
  warnings: { file: string; line: number | null; message: string; fatal: boolean }[];
  steps: TimedStep[];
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
  /** Empty for one that is taken back or kept. */
  files: string[];
  /** It stays from an earlier load, though no line gives it now. */
  kept: boolean;
  before: string | null;
  value: string | null;
  /** The caller's value, which differs from `before` inside a loaded session. */
  present: string | null;
  /** What the target gets, which differs from `value` where someone's own change stays. */
  atLaunch: string | null;
  masked: boolean;
}

export async function explainLaunch(name: string | undefined, reveal: boolean): Promise<Explanation> {
  const context = contextFor(name && basename(name));
  const search = name === undefined ? null : searchFor(context, name);
  const reason = reasonNotToLoad(context);
  const loaded = reason ? undefined : await loadTimed(context);
  const isRepeat =
    loaded !== undefined && isLoadedAlready(context, loaded.configuration, readRecord(context), 'settings');
  // A second run of the script is no step of a launch.
  const untimed = { ...context, trace: () => {} };
  const variables = loaded ? await describeVariables(untimed, loaded, isRepeat, reveal) : [];
  return {
    search,
    skipped: reason ?? (isRepeat ? reasonToSkip(loaded) : null),
    hint: hintAtWhy(search, variables),
    variables,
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

function reasonToSkip({ configuration: { script } }: Loaded): string {
  return `this session has loaded the same files, and the ${script ? 'script' : 'env file'} says "once"`;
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

/** All that the files give, and then what a launch takes back because they give it no longer. */
async function describeVariables(
  context: RecordingContext,
  loaded: Loaded,
  isRepeat: boolean,
  reveal: boolean,
): Promise<Variable[]> {
  const { inherited } = context;
  const given = await allGiven(context, loaded);
  const mask = maskerFor(inherited, loaded.base.with(given));
  const launched = isRepeat ? inherited : loaded.environment;
  const takenBack = isRepeat ? [] : [...loaded.changes.keys()].filter((name) => !given.has(name));
  return [...given.keys(), ...takenBack].sort().map((name) => {
    const [from, to] = given.has(name) ? [loaded.base, loaded.base.with(given)] : [inherited, launched];
    const texts = [from, to, inherited, launched].map((each) => each.get(name)).map((bytes) => bytes && toText(bytes));
    const visible = texts.map((text) => (reveal ? text : text && mask(name, text)));
    const [before = null, value = null, present = null, atLaunch = null] = visible;
    const kept = given.has(name) && outlivesItsLine(loaded, name);
    return {
      name,
      change: value === null ? 'removed' : before === null ? 'added' : 'changed',
      files: given.has(name) && !kept ? filesGiving(name, loaded) : [],
      kept,
      before,
      value,
      present,
      atLaunch,
      masked: visible.some((text, index) => text !== texts[index]),
    };
  });
}

/** What no env file assigns is the script's, even if this run of it had nothing to change. */
function filesGiving(name: Bytes, { configuration: { envFiles, script }, fromEnvFile, fromScript }: Loaded): string[] {
  const assigning = envFiles.filter(({ path }) => fromEnvFile?.valuesByFile.get(path)?.has(name));
  const isScripted = assigning.length === 0 || fromScript?.changes.has(name);
  return [...assigning, isScripted && (script ?? envFiles[0])].flatMap((file) => (file ? toText(file.path) : []));
}

function hintAtWhy(search: Search | null, variables: readonly Variable[]): string | null {
  if (!search || search.target || !isIdentifier(search.name)) return null;
  const { name } = search;
  const isVariable = name === name.toUpperCase() || name in process.env || variables.some((each) => each.name === name);
  return isVariable ? `for the variable ${name}, run "envshim why ${name}"` : null;
}

function describeIgnoredLines({ fromScript }: Loaded, reveal: boolean): Explanation['ignoredLines'] {
  const { output = '', strayLines = [] } = fromScript?.printed ?? {};
  const lines = toText(output).replaceAll('\0', '\n').split('\n');
  return strayLines.map((line) => ({ line, text: reveal ? (lines[line - 1] ?? '') : maskLine(lines[line - 1] ?? '') }));
}
