import { findDirectories } from './base/directories.ts';
import {
  type Changes,
  combine,
  type Environment,
  filterChanges,
  isIdentifier,
  NO_CHANGES,
} from './base/environment.ts';
import { anothersHomeOnTheWay } from './base/other-accounts.ts';
import { HOOK, isSwitchedOn, OPENED, TRIAL, TRIED } from './base/own-variables.ts';
import { SIGINT } from './base/signals.ts';
import type { Bytes, LauncherSystem } from './base/system.ts';
import { Configuration } from './config/configuration.ts';
import { type Loaded, load, reasonNotToLoad } from './load.ts';
import { absolutePath, type Invocation } from './program/call.ts';
import type { LaunchContext } from './report/context.ts';
import type { Problem } from './report/problem.ts';
import { createLaunchContext } from './report/to-stderr.ts';
import { type Fact, leaveTest } from './script/shells/facts.ts';
import { shellNamed } from './script/shells/families.ts';
import { CLOSING_CODE, type Dialect, IS_OPEN, wouldEvaluate } from './script/shells/shell.ts';
import { lastWord, valuesAtOpening, withoutDoubles } from './session/last-word.ts';
import { hasLoaded } from './session/marks.ts';
import { wasRolledBack } from './session/projects.ts';
import { readRecord } from './session/record.ts';
import type { RecordedChange } from './session/recorded-change.ts';
import { isTooLarge } from './session/size.ts';
import { forgetTry, noteTry, wasJustCutShort, wasTried } from './session/tries.ts';
import { Witness } from './session/witness.ts';

const SHELLS = ['sh', 'bash', 'zsh', 'fish'];
/** Open shells pass these to whichever launcher is installed later, so they never change. */
const AT_PROMPT = '--prompt';
const AFTER_EDIT = '--edited';
const AT_CLOSING = '--close';
/** The values of ENVSHIM_HOOK. A shell that 0.4 opened does not ask for a test, and gets none. */
const OPENING = 'open';
const WANTS_TEST = 'test';
const ASKING_FOR_TEST = new Map([[HOOK, WANTS_TEST]]);

const MOST_NAMES_SHOWN = 20;
const SHORT_VALUE = 4096;

export interface HookRequest {
  shell: Bytes;
  dialect: Dialect;
  occasion: Bytes | undefined;
  /** The variables that the closing line defends. */
  names: readonly Bytes[];
}

/** `hook --help` and wrong usage are left to the command line. */
export function identifyHook([, command, shell = '', occasion, ...names]: readonly Bytes[]): HookRequest | undefined {
  const dialect = command === 'hook' && SHELLS.includes(shell) ? shellNamed(shell)?.dialect : undefined;
  const isKnown =
    occasion === AT_CLOSING || (names.length === 0 && [undefined, AT_PROMPT, AFTER_EDIT].includes(occasion));
  return dialect && isKnown ? { shell, dialect, occasion, names } : undefined;
}

/** Prints the code that brings the calling shell up to date. */
export async function serveHook(
  system: LauncherSystem,
  { executed, environment }: Invocation,
  { shell, dialect, occasion, names }: HookRequest,
): Promise<number> {
  const wish = environment.get(HOOK);
  const inherited = wish === OPENING || wish === WANTS_TEST ? environment.with(new Map([[HOOK, null]])) : environment;
  const context = createLaunchContext(system, dialect.withoutHook?.(inherited) ?? inherited, shell, 'starts nothing');
  const wantsTest = wish === WANTS_TEST;
  if (reasonNotToLoad(context)) {
    if (wantsTest) system.writeStdout(settle(context, dialect, NO_CHANGES, wantsTest));
    return 0;
  }
  const hook = [absolutePath(context, executed), 'hook', shell] as const;
  // A line of 0.4's starts the user's launcher under `sudo -E`. Root's shell must not go on running it at each prompt.
  if (occasion === undefined && anothersHomeOnTheWay(system, hook[0])) return 0;
  if (occasion === AT_PROMPT) system.writeStdout(lookForEdit(context, dialect, [...hook, AFTER_EDIT], wantsTest));
  else if (occasion === AFTER_EDIT)
    system.writeStdout(settle(context, dialect, await followEdit(context, dialect), wantsTest));
  else if (occasion === AT_CLOSING) system.writeStdout(codeFor(dialect, close(context, names)));
  else if (wish === OPENING) system.writeStdout(await open(context, dialect, hook));
  else {
    const { changes } = await loadAtStart(context, dialect);
    system.writeStdout(settle(context, dialect, changes, true) + promptHook(dialect, hook));
  }
  return 0;
}

/**
 * Loads, and leaves the shell the code for its closing line, which starts the launcher only if a value has changed.
 * That code installs the prompt hook again, since a startup file may have replaced the shell's list of hooks.
 */
async function open(context: LaunchContext, dialect: Dialect, hook: readonly [Bytes, ...Bytes[]]): Promise<Bytes> {
  const { changes, given } = await loadAtStart(context, dialect);
  const loaded = context.inherited.with(changes);
  const steps = stepsIn(context, loaded);
  const tidied = withoutDoubles(loaded, steps);
  const all = heldBy(dialect, valuesAtOpening(loaded.with(tidied), steps, given));
  // The closing line passes each value a second time.
  const isCrowded = isTooLarge(context, loaded.with(asOpened(all)));
  const values = isCrowded ? filterChanges(all, (_, value) => (value?.length ?? 0) <= SHORT_VALUE) : all;

  const opened = asOpened(values);
  const restore = dialect.unlessStill(values, dialect.evaluate([...hook, AT_CLOSING, ...values.keys()], opened));
  const atPrompts = promptHook(dialect, hook);
  const state = new Map([
    [CLOSING_CODE, dialect.withoutExportAll(restore + (dialect.atClosing ?? atPrompts))],
    [IS_OPEN, '1'],
  ]);
  return dialect.withoutExportAll(
    settle(context, dialect, combine(changes, tidied), true) + atPrompts + dialect.remember(state),
  );
}

function promptHook(dialect: Dialect, hook: readonly [Bytes, ...Bytes[]]): Bytes {
  return dialect.beforeEachPrompt(hook[0], dialect.evaluate([...hook, AT_PROMPT], ASKING_FOR_TEST));
}

/** Code that makes the changes, and leaves a test by which later prompts know that there is nothing to do. */
function settle(context: LaunchContext, dialect: Dialect, changes: Changes, wantsTest: boolean): Bytes {
  const code = codeFor(dialect, changes);
  // A trial shows no prompt, and its trace is not to hold the files' text.
  if (!wantsTest || !dialect.facts || context.inherited.has(TRIAL)) return code;
  return code + leaveTest(dialect.facts, factsAtRest(context, context.inherited.with(changes)));
}

/** Looks as the next prompt would. The facts are those of this one look, so no edit can slip in between the two. */
function factsAtRest(outer: LaunchContext, environment: Environment): Fact[] | undefined {
  const witness = new Witness(outer.system.files, environment);
  const inherited = witness.environment;
  if (isSwitchedOn(inherited, 'ENVSHIM_DISABLE')) return witness.facts();
  const system = { ...outer.system, files: witness.files };
  const context = { ...outer, system, inherited, directories: findDirectories(system, inherited), warn: () => {} };
  if (reasonNotToLoad(context)) return undefined;
  const configuration = new Configuration(context);
  // What mends such a file may be its owner or its mode, which a shell cannot see.
  if (configuration.hasUnusableFile) return undefined;
  const isAtRest = isUpToDate(context, configuration) ? !inherited.has(TRIED) : wasTried(context, configuration);
  return isAtRest ? witness.facts() : undefined;
}

function asOpened(values: Changes): Map<Bytes, Bytes> {
  const opened = new Map<Bytes, Bytes>();
  values.forEach((value, name) => {
    if (value !== null) opened.set(OPENED + name, value);
  });
  return opened;
}

function close(context: LaunchContext, names: readonly Bytes[]): Changes {
  const { inherited } = context;
  const opened = new Map(names.map((name) => [name, inherited.get(OPENED + name) ?? null]));
  return lastWord(context.system.files, inherited, stepsIn(context, inherited), opened);
}

function stepsIn(context: LaunchContext, inherited: Environment): RecordedChange[] {
  return readRecord({ ...context, inherited })?.steps ?? [];
}

async function loadAtStart(context: LaunchContext, dialect: Dialect): Promise<Pick<Loaded, 'changes' | 'given'>> {
  if (wasJustCutShort(context)) return { changes: NO_CHANGES, given: NO_CHANGES };
  const loaded = await load(context, { reuse: 'allowed', mode: 'hook' });
  for (const problem of interruption(context, loaded)) context.warn({ ...problem, starting: 'without it' });
  warnOfArithmetic(context, dialect, loaded.changes);
  const tried = loaded.isCutShort ? noteTry(context, loaded.configuration) : forgetTry(context);
  return { changes: combine(combine(loaded.changes, loaded.marks), tried), given: loaded.given };
}

/** The shell notes the try before it asks for the load, because after Ctrl-C it would discard whatever we print. */
function lookForEdit(context: LaunchContext, dialect: Dialect, follow: readonly Bytes[], wantsTest: boolean): Bytes {
  const configuration = new Configuration({ ...context, warn: () => {} });
  if (isUpToDate(context, configuration)) return settle(context, dialect, forgetTry(context), wantsTest);
  if (wasTried(context, configuration)) return settle(context, dialect, NO_CHANGES, wantsTest);
  return `${codeFor(dialect, noteTry(context, configuration))}${dialect.evaluate(follow, wantsTest ? ASKING_FOR_TEST : undefined)}\n`;
}

/** An edit applies whole or not at all, since the shell has good values to go on with. */
async function followEdit(context: LaunchContext, dialect: Dialect): Promise<Changes> {
  const problems: Problem[] = [];
  const loaded = await load(
    { ...context, warn: (problem) => problems.push(problem) },
    { reuse: 'allowed', mode: 'once' },
  );
  if (loaded.hasFailed) {
    const [cause] = [...interruption(context, loaded), ...problems.filter(({ fatal }) => fatal)];
    if (cause) context.warn({ ...cause, starting: 'with the last good values' });
    return noteTry(context, loaded.configuration);
  }
  for (const problem of problems) context.warn(problem);
  const tidied = withoutDoubles(loaded.environment, stepsIn(context, loaded.environment));
  const changes = context.inherited.differences(combine(loaded.changes, tidied));
  warnOfArithmetic(context, dialect, changes);
  if (!loaded.configuration.settings.quiet) announce(context, heldBy(dialect, changes));
  return combine(combine(changes, loaded.marks), forgetTry(context));
}

/** A list that the user has changed at the prompt is no reason to load. */
function isUpToDate(context: LaunchContext, configuration: Configuration): boolean {
  const record = readRecord(context);
  if (configuration.isAbsent) return !record;
  const isLoaded = hasLoaded(context.inherited, configuration.fingerprint());
  return isLoaded && !(record && wasRolledBack(record, context.inherited));
}

/** Ctrl-C gets the user past a hanging script. Any other signal is meant for us too. */
function interruption({ system }: LaunchContext, { fromScript, configuration }: Loaded): Problem[] {
  const signal = fromScript?.interruptedBy;
  if (signal !== undefined && signal !== SIGINT) system.endBySignal(signal);
  return signal === undefined ? [] : [{ file: configuration.script?.path ?? '', cause: 'interrupted by Ctrl-C' }];
}

function announce({ system, inherited }: LaunchContext, changes: Changes): void {
  const names = [...changes.keys()].sort();
  const words = names
    .slice(0, MOST_NAMES_SHOWN)
    .map((name) => (changes.get(name) === null ? '-' : inherited.has(name) ? '~' : '+') + name);
  if (names.length > words.length) words.push(`and ${names.length - words.length} more`);
  if (words.length > 0) system.writeStderr(`envshim: updated ${words.join(' ')}\n`);
}

function codeFor(dialect: Dialect, changes: Changes): Bytes {
  return changes.size > 0 ? dialect.apply(heldBy(dialect, changes)) : '';
}

function heldBy(dialect: Dialect, changes: Changes): Changes {
  return filterChanges(
    changes,
    (name, value) => isIdentifier(name) && !dialect.readOnly.has(name) && !wouldEvaluate(dialect, name, value),
  );
}

function warnOfArithmetic(context: LaunchContext, dialect: Dialect, changes: Changes): void {
  for (const name of dialect.numeric) {
    if (!wouldEvaluate(dialect, name, changes.get(name) ?? null)) continue;
    const cause = `${context.target} would evaluate its value`;
    context.warn({ file: name, cause, starting: 'without it', remedy: 'give it a number' });
  }
}
