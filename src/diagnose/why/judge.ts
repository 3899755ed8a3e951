// Weighs what a process has against what the files give now, and what its load gave then.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Advice } from '../../install/shims/login-advice.ts';
import { isSwitchedOn } from '../../launch/base/own-variables.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { shellNamed } from '../../launch/script/shells/families.ts';
import { entriesBeyond, entriesOf, isList } from '../../launch/session/lists.ts';
import { ancestorLoad, hasLoaded, sessionNames } from '../../launch/session/marks.ts';
import { findProjects } from '../../launch/session/projects.ts';
import { readRecord } from '../../launch/session/record.ts';
import { gave, isRemoval, type RecordedChange, valueBefore } from '../../launch/session/recorded-change.ts';
import { SWAY } from '../../launch/session/sway-link.ts';
import { contextFor } from '../../user/loading.ts';
import { compareLists } from '../lists.ts';
import { type NonNumber, nonNumbersIn } from '../non-numbers.ts';
import { type AskedDesktop, keepsItsOwn, stepLeft } from '../running-desktops.ts';
import { differsEachRun, type GivenValue } from './given-value.ts';
import type { Generation } from './lineage.ts';
import { loadsUnseen, type Subject } from './subject.ts';

/** Each finding, and the verdict that it leads to. */
export const VERDICTS = {
  matches: 'ok',
  'differs each run': 'ok',
  /** sway's own value is old, but what it starts gets the present one. */
  'handed on': 'ok',
  'not given': 'not-set',
  /** Its line is gone, but it is of a kind that no load takes back. */
  kept: 'not-set',
  'never loaded': 'unreached',
  disabled: 'unreached',
  'load unfinished': 'unreached',
  'other files': 'unreached',
  edited: 'stale',
  /** The files are as they were, but something that they read is not. */
  drifted: 'stale',
  overridden: 'overridden',
  /** A project that it is in, such as direnv's, decides the name. */
  project: 'overridden',
  /** A name such as DISPLAY, which a running desktop keeps. */
  "desktop's own": 'overridden',
  /** The shell would evaluate the value. */
  'no number': 'overridden',
  /** The shell keeps the name for itself. */
  reserved: 'overridden',
  /** A shell with the hook, seen from outside. */
  unseen: null,
} as const;

export type Finding = keyof typeof VERDICTS;

export interface Facts {
  name: string;
  subject: Subject;
  given: GivenValue;
  lineage: Generation[];
  /** The subject, if it is one. */
  desktop: AskedDesktop | undefined;
}

export async function judge(facts: Facts): Promise<Finding> {
  const finding = await judgeAsSeen(facts);
  const holdsAnyway = finding === 'matches' || finding === 'differs each run' || finding === 'not given';
  if (holdsAnyway) return finding;
  if (facts.desktop && facts.given.value !== undefined && keepsItsOwn(facts.desktop, facts.name))
    return "desktop's own";
  if (finding === 'edited' && facts.desktop?.process.name === SWAY && !stepForDesktop(facts, facts.desktop))
    return 'handed on';
  const shell = reservingShell(facts);
  if (shell && (shell.pid === facts.subject.process.pid || finding === 'overridden')) return 'reserved';
  if (finding === 'overridden' && nonNumber(facts)) return 'no number';
  return loadsUnseen(facts.subject) ? 'unseen' : finding;
}

/** What keeps the present values from the programs of a desktop whose own are old. */
export function stepForDesktop({ given: { loaded } }: Facts, desktop: AskedDesktop): Advice | undefined {
  return stepLeft(desktop, loaded.configuration, loaded);
}

/** The nearest shell that holds the name read-only: the process itself, or one that the value had to pass. */
export function reservingShell({ name, subject, given, lineage }: Facts): Generation | undefined {
  if (given.value === undefined) return undefined;
  // A shell with the hook loads after its start, so that its load shows one generation later.
  const loader = lineage.findLastIndex(({ loaded }) => loaded) - 1;
  return lineage.findLast(
    (each, index) =>
      (index >= loader || each.pid === subject.process.pid) && shellNamed(each.name)?.dialect.readOnly.has(name),
  );
}

export function nonNumber({ name, subject, given }: Facts): NonNumber | undefined {
  return nonNumbersIn(new Map([[name, given.value ?? null]]), subject.process.name)[0];
}

/** The entries that the files add to a list and the process lacks; undefined if the variable is no list. */
export function missingEntries({ name, subject, given: { value, loaded } }: Facts): Bytes[] | undefined {
  const before = loaded.base.get(name);
  if (!value || !isList(name, before, value)) return undefined;
  const present = entriesOf(subject.environment.get(name));
  const added = additions(before, value);
  // With nothing of the files' to go by, the whole value counts.
  return (added.length > 0 ? added : entriesOf(value)).filter((entry) => !present.includes(entry));
}

async function judgeAsSeen(facts: Facts): Promise<Finding> {
  const { name, subject, given } = facts;
  const absence = reasonForNoLoad(facts);
  if (absence) return given.value === undefined ? 'not given' : hasGivenValue(facts) ? 'matches' : absence;

  const isEdited = !hasLoaded(subject.environment, given.loaded.configuration.fingerprint());
  const stale = isEdited ? 'edited' : 'drifted';
  const change = given.record?.steps.find((each) => each.name === name);
  if (given.kept?.isDeleted && subject.environment.has(name)) return 'kept';
  const projects = findProjects(given.context.system.files, subject.environment, given.record?.steps ?? []);
  if (projects.saved.has(name) && given.value !== undefined) return hasGivenValue(facts) ? 'matches' : 'project';
  if (given.value === undefined) return hasLeftover(facts, change, isEdited) ? stale : 'not given';
  if (!change) return judgeUnrecorded(facts, isEdited);

  const value = subject.environment.get(name);
  if (value === (given.value ?? undefined)) return 'matches';
  if (givesAsThen(facts, change)) return hasGivenValue(facts) ? 'matches' : 'overridden';
  if (await varies(facts, isEdited)) return hasOutcomeOf(change, value) ? 'differs each run' : 'overridden';
  return isEdited || hasOutcomeOf(change, value) ? stale : 'overridden';
}

function reasonForNoLoad({ subject: { environment, process }, given }: Facts): Finding | undefined {
  const hasOtherRecord =
    !readRecord({ ...given.context, inherited: environment }) && readRecord(contextFor('', environment));
  if (!process.isOwn || hasOtherRecord) return 'other files';
  if (ancestorLoad(environment)) return undefined;
  if (isSwitchedOn(environment, 'ENVSHIM_DISABLE')) return 'disabled';
  return given.record ? 'load unfinished' : 'never loaded';
}

/** Either there is no record, or the load had no need to change the variable. */
async function judgeUnrecorded(facts: Facts, isEdited: boolean): Promise<Finding> {
  const { name, subject, given, lineage } = facts;
  const value = subject.environment.get(name);
  const wasGiven = sessionNames(subject.environment).has(name);
  if (hasGivenValue(facts) || (wasGiven && isAppendedAlready(facts))) return 'matches';
  if (wasGiven && value !== undefined && (await varies(facts, isEdited))) return 'differs each run';
  if (isEdited) return 'edited';
  const wasThere = wasGiven || lineage.some((each) => !each.unreadable && each.value === given.value);
  const mayBeNew = value === undefined || given.lines.some(({ isWatched }) => !isWatched);
  return !wasThere && mayBeNew ? 'drifted' : 'overridden';
}

function hasGivenValue(facts: Facts): boolean {
  const { name, subject, given } = facts;
  return subject.environment.get(name) === (given.value ?? undefined) || missingEntries(facts)?.length === 0;
}

/** Where nothing could be taken back, `FLAGS="$FLAGS -O2"` has just added its part a second time. */
function isAppendedAlready({ name, subject, given }: Facts): boolean {
  const value = subject.environment.get(name);
  if (!value || given.loaded.base.get(name) !== value || !given.value?.includes(value)) return false;
  return given.value.split(value).every((part) => value.includes(part));
}

/** Whether the process still has something from a line that is gone. */
function hasLeftover(
  { name, subject: { environment }, given }: Facts,
  change: RecordedChange | undefined,
  isEdited: boolean,
): boolean {
  const value = environment.get(name);
  if (value === undefined || given.loaded.hasFailed) return false;
  if (!change) return isEdited && sessionNames(environment).has(name);
  if (change.list === undefined) return !isRemoval(change) && gave(change, value);
  return entriesBeyond(change.list, valueBefore(change, value)).some((entry) => entriesOf(value).includes(entry));
}

function givesAsThen({ name, given: { value, loaded } }: Facts, change: RecordedChange): boolean {
  if (gave(change, value ?? undefined)) return true;
  const [then, now] = [valueBefore(change, undefined), loaded.base.get(name)];
  if (change.list === undefined || !value || then === now) return false;
  // The list was reset, so only what the files add to it can be compared.
  const [added, addedThen] = [additions(now, value), additions(then, change.list)];
  return (
    added.every((entry) => entriesOf(change.list).includes(entry)) &&
    addedThen.every((entry) => entriesOf(value).includes(entry))
  );
}

function hasOutcomeOf(change: RecordedChange, value: Bytes | undefined): boolean {
  if (gave(change, value)) return true;
  if (change.list === undefined || value === undefined) return false;
  return additions(valueBefore(change, value), change.list).every((entry) => entriesOf(value).includes(entry));
}

/** With no edit to explain a difference, it is worth letting the clock tick, for a value that holds the time. */
async function varies({ name, given }: Facts, isEdited: boolean): Promise<boolean> {
  if (!given.loaded.fromScript?.changes.has(name)) return false;
  if (!isEdited) await sleep(1000 - (Date.now() % 1000));
  return differsEachRun(name, given);
}

function additions(before: Bytes | undefined, after: Bytes): Bytes[] {
  return compareLists(before ?? null, after).flatMap(({ mark, entry }) => (mark === '+' && entry ? entry : []));
}
