import { keptFromEarlier } from '../diagnose/given.ts';
import type { Bytes } from '../launch/base/system.ts';
import type { Assignment } from '../launch/config/env-syntax.ts';
import type { Loaded } from '../launch/load.ts';
import { SHELL_SETTINGS } from '../launch/script/shells/bourne-variables.ts';
import { contextFor } from '../user/loading.ts';
import { WrongUsage } from '../user/refusal.ts';
import { similarName } from '../user/similar.ts';
import { assignmentsAdding } from './list-entries.ts';
import { commandOf, conclude, type Edit, type Outcome, type Tried, tryOut } from './outcome.ts';
import { aboutScriptLine, envLineOf, useWithoutValue, valueFrom } from './remarks.ts';
import { assignmentsIn, assignmentsOf, without } from './rewrite.ts';
import { type EnvFile, flagFor, LOCAL, rewriteEnvFile, type Saving, SHARED } from './saving.ts';
import type { Expectation } from './startup-lines.ts';

interface Request {
  name: Bytes;
  /** An entry to take out of a list. Without one, the whole variable goes. */
  value?: Bytes;
}

export async function unsetVariables(requests: readonly Request[], saving: Saving): Promise<Edit> {
  const rewritten = await rewriteEnvFile(commandOf('unset', saving, requests), saving, (original) =>
    requests.reduce((text, request) => without(text, linesMeant(text, request, saving.target)), original),
  );

  const tried = await tryOut(rewritten, saving.dryRun);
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
  ]);
  const expected = requests.map(
    ({ name, value = '' }): Expectation => ({ name, value, wants: value ? 'no entries' : 'nothing' }),
  );
  return conclude(tried, variables, remarks.flat(), expected);
}

/** `NAME=entry` takes back one `set --prepend` or `--append`. */
function linesMeant(text: Bytes, { name, value }: Request, target: EnvFile): Assignment[] {
  if (value === undefined) return linesGiving(text, name);
  return value.split(':').flatMap((entry) => {
    const lines = assignmentsAdding(text, name, entry);
    if (lines.length > 0) return lines;
    throw new WrongUsage(
      `"envshim set${flagFor(target)}" has not added that entry to ${name}`,
      `"envshim unset${flagFor(target)} ${name}" removes all its lines, and "envshim edit ${target.name}" shows them`,
    );
  });
}

/** Names the line of the script, or of the other env file, that still gives the variable or the entry. */
function otherGiver({ target, loaded }: Tried, request: Request): string | undefined {
  if (!loaded) return undefined;
  const { name, value } = request;
  if (isGivenByScript(loaded, request)) return aboutScriptLine(loaded, name, `the script sets ${name}`);
  const other = target === LOCAL ? SHARED : LOCAL;
  const gives =
    value === undefined
      ? typeof valueFrom(other, loaded, name) === 'string'
      : assignmentsAdding(loaded.configuration[other.place]?.text ?? '', name, value).length > 0;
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
