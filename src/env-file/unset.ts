import { dirname } from 'node:path';
import which from 'which';
import { keptFromEarlier } from '../diagnose/given.ts';
import { describeFlaw } from '../diagnose/review/flaw.ts';
import { gatherEvidence } from '../diagnose/review/review.ts';
import { unsetNames } from '../diagnose/review/unset-names.ts';
import { quoteIfNeeded, toText } from '../hosts/node/bytes.ts';
import type { Bytes } from '../launch/base/system.ts';
import type { Assignment } from '../launch/config/env-syntax.ts';
import type { Loaded } from '../launch/load.ts';
import { SHELL_SETTINGS } from '../launch/script/shells/bourne-variables.ts';
import { isListName } from '../launch/session/lists.ts';
import { pickedByPath } from '../machine/programs.ts';
import { contextFor } from '../user/loading.ts';
import { places, shown } from '../user/places.ts';
import { WrongUsage } from '../user/refusal.ts';
import { similarName } from '../user/similar.ts';
import { addsEntry, withoutEntry } from './list-entries.ts';
import { commandOf, conclude, type Edit, type Outcome, type Tried, tryOut } from './outcome.ts';
import { aboutScriptLine, envLineOf, scriptLineAdding, useWithoutValue, valueFrom } from './remarks.ts';
import { assignmentsIn, assignmentsOf, without } from './rewrite.ts';
import { flagFor, LOCAL, rewriteEnvFile, type Saving, SHARED } from './saving.ts';
import type { Expectation } from './startup-lines.ts';

interface Request {
  name: Bytes;
  /** An entry to take out of a list. Without one, the whole variable goes. */
  value?: Bytes;
}

interface Entry {
  name: Bytes;
  entry: Bytes;
}

export async function unsetVariables(requests: readonly Request[], saving: Saving): Promise<Edit> {
  const singles = requests.flatMap(({ name, value }) => value?.split(':').map((entry) => ({ name, entry })) ?? []);
  let absent: Entry | undefined;
  const rewritten = await rewriteEnvFile(commandOf('unset', saving, requests), saving, (original) => {
    absent = singles.find(({ name, entry }) => !addsEntry(original, name, entry));
    return absent ? original : requests.reduce(withoutRequested, original);
  });

  const tried = await tryOut(rewritten, saving.dryRun);
  if (absent) throw notInFile(tried, absent);
  const overrides = requests.map((request) => otherGiver(tried, request));
  const variables = requests.map(({ name, value }, at): Outcome => {
    const hadLines = linesGiving(rewritten.file.text, name).length > 0;
    return {
      name,
      result: hadLines ? (value === undefined ? 'removed' : 'shortened') : 'unchanged',
      overridden: overrides[at] !== undefined,
    };
  });
  const remarks = variables.flatMap((outcome, at) => [
    overrides[at] ?? whyItStays(outcome, tried),
    useWithoutValue(tried, outcome.name),
    outcome.result === 'removed' ? usesInOtherFiles(tried, outcome.name) : [],
    outcome.name === 'PATH' ? lostCommand(tried) : [],
  ]);
  const expected = requests.map(
    ({ name, value = '' }): Expectation => ({ name, value, wants: value ? 'no entries' : 'nothing' }),
  );
  return conclude(tried, variables, remarks.flat(), expected);
}

function withoutRequested(text: Bytes, { name, value }: Request): Bytes {
  if (value === undefined) return without(text, linesGiving(text, name));
  return value.split(':').reduce((rest, entry) => withoutEntry(rest, name, entry), text);
}

function notInFile(tried: Tried, { name, entry }: Entry): WrongUsage {
  const { target, text } = tried;
  const giver = otherGiver(tried, { name, value: entry });
  if (giver) return new WrongUsage(`nothing was changed; ${giver}`);
  const isPlain = !isListName(name) && linesGiving(text, name).length > 0;
  return new WrongUsage(
    `${shown(places()[target.place])} has not added that entry to ${name}`,
    isPlain
      ? `to remove the whole variable, run "envshim unset${flagFor(target)} ${name}"`
      : `"envshim why ${name}" shows the lines that set it`,
  );
}

/** The prompt takes the new PATH before the user can type another command. */
function lostCommand({ loaded, isChanged, isSaved }: Tried): string[] {
  const path = loaded?.environment.get('PATH');
  const present = pickedByPath('envshim');
  if (!isChanged || !present || path === undefined) return [];
  const isFound = (program: string) => which.sync(program, { path: toText(path), nothrow: true });
  const node =
    isFound('node') || !pickedByPath('node')
      ? ''
      : `env PATH=${quoteIfNeeded(dirname(process.execPath))}:/usr/bin:/bin `;
  if (isFound('envshim') && !node) return [];
  const lost = isFound('envshim') ? 'node, which envshim needs,' : 'envshim itself';
  if (!isSaved) return [`${lost} would no longer be found on PATH`];
  return [`${lost} is no longer found on PATH (to take this back, run: ${node}${quoteIfNeeded(present)} undo)`];
}

/** Names the line of the script, or of the other env file, that still gives the variable or the entry. */
function otherGiver({ target, loaded }: Tried, request: Request): string | undefined {
  if (!loaded) return undefined;
  const { name, value } = request;
  if (isGivenByScript(loaded, request)) return aboutScriptLine(loaded, name, `the script sets ${name}`);
  const adding = value
    ?.split(':')
    .map((entry) => scriptLineAdding(loaded, name, entry))
    .find(Boolean);
  if (adding) return `${adding}: the script adds that entry to ${name} (change that with "envshim edit script")`;
  const other = target === LOCAL ? SHARED : LOCAL;
  const gives =
    value === undefined
      ? typeof valueFrom(other, loaded, name) === 'string'
      : addsEntry(loaded.configuration[other.place]?.text ?? '', name, value);
  if (!gives) return undefined;
  return `${envLineOf(other, loaded, name)} still gives ${name} ("envshim unset${flagFor(other)} ${name}${value ? '=ENTRY' : ''}" removes that too)`;
}

/** A line that says `unset NAME` stays, or the inherited value would come back. */
function linesGiving(text: Bytes, name: Bytes): Assignment[] {
  return assignmentsOf(text, name).filter(({ operator }) => operator !== 'unset');
}

/** The env file has no line for the name by now. After a failed load, the earlier one's values linger. */
function isGivenByScript(loaded: Loaded, { name, value }: Request): boolean {
  const { given, hasFailed, fromEnvFile } = loaded;
  if (value !== undefined || hasFailed || keptFromEarlier(loaded, name)?.isDeleted) return false;
  const final = given.get(name);
  const isLastGood = fromEnvFile?.faultyNames.includes(name) && !loaded.fromScript?.changes.has(name);
  return typeof final === 'string' && final !== fromEnvFile?.values.get(name) && !isLastGood;
}

function usesInOtherFiles({ target, loaded }: Tried, name: Bytes): string[] {
  if (!loaded) return [];
  return unsetNames(gatherEvidence(loaded, ''))
    .filter((flaw) => flaw.name === name && flaw.source !== target.place)
    .map((flaw) => `${describeFlaw(flaw)} (mend that line, or set ${name} again)`);
}

function whyItStays({ name, result }: Outcome, { target, text, loaded }: Tried): string[] {
  if (loaded?.fromEnvFile?.faultyNames.includes(name))
    return [`a line for ${name} cannot be read, and so stays (delete it with "envshim edit ${target.name}")`];
  const kept = loaded && keptFromEarlier(loaded, name);
  if (kept) return [`this session keeps ${name}, since ${kept.reason} ("envshim why ${name}" says how to drop it)`];
  if (result === 'removed' && SHELL_SETTINGS.has(name))
    return [`a shell that is open goes on using its ${name} (open a new terminal)`];
  if (result !== 'unchanged') return [];
  if (contextFor().inherited.has(name))
    return [`${name} is in your present environment ("envshim why ${name}" looks for its source)`];
  const similar = similarName(
    name,
    assignmentsIn(text).map((each) => each.name),
  );
  return similar
    ? [`the file has a line for ${similar} (if you meant that, run: envshim unset${flagFor(target)} ${similar})`]
    : [];
}
