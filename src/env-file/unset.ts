import { keptFromEarlier } from '../diagnose/given.ts';
import type { Bytes } from '../launch/base/system.ts';
import type { Assignment } from '../launch/config/env-syntax.ts';
import type { Loaded } from '../launch/load.ts';
import { SHELL_SETTINGS } from '../launch/script/shells/posix.ts';
import { contextFor } from '../user/loading.ts';
import { places, shown } from '../user/places.ts';
import { WrongUsage } from '../user/refusal.ts';
import { assignmentsAdding } from './list-entries.ts';
import { commandOf, conclude, type Edit, type Outcome, tryOut } from './outcome.ts';
import { useWithoutValue } from './remarks.ts';
import { assignmentsOf, without } from './rewrite.ts';
import { rewriteEnvFile } from './saving.ts';

interface Request {
  name: Bytes;
  /** An entry to take out of a list. Without one, the whole variable goes. */
  value?: Bytes;
}

export async function unsetVariables(requests: readonly Request[], dryRun: boolean): Promise<Edit> {
  const rewritten = await rewriteEnvFile(commandOf('unset', requests), dryRun, (original) =>
    requests.reduce((text, request) => without(text, linesMeant(text, request)), original),
  );

  const tried = await tryOut(rewritten, dryRun);
  const { loaded } = tried;
  const variables = requests.map((request): Outcome => {
    const { name, value } = request;
    const hadLines = linesGiving(rewritten.file.text, name).length > 0;
    return {
      name,
      result: hadLines ? (value === undefined ? 'removed' : 'shortened') : 'unchanged',
      overridden: loaded !== undefined && isGivenByScript(loaded, request),
    };
  });
  const remarks = variables.flatMap((outcome) => [
    ...whyItStays(outcome, loaded),
    ...useWithoutValue(tried, outcome.name),
  ]);
  return conclude(tried, variables, remarks);
}

/** `NAME=entry` takes back one `set --prepend` or `--append`. */
function linesMeant(text: Bytes, { name, value }: Request): Assignment[] {
  if (value === undefined) return linesGiving(text, name);
  return value.split(':').flatMap((entry) => {
    const lines = assignmentsAdding(text, name, entry);
    if (lines.length > 0) return lines;
    throw new WrongUsage(
      `"envshim set" has not added that entry to ${name}`,
      `"envshim unset ${name}" removes all its lines, and "envshim edit env" shows them`,
    );
  });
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

function whyItStays({ name, result, overridden }: Outcome, loaded: Loaded | undefined): string[] {
  if (overridden) return [`${shown(places().script)} sets ${name} (change that with "envshim edit script")`];
  if (loaded?.fromEnvFile?.faultyNames.includes(name))
    return [`a line for ${name} cannot be read, and so stays (delete it with "envshim edit env")`];
  const kept = loaded && keptFromEarlier(loaded, name);
  if (kept) return [`this session keeps ${name}, since ${kept.reason} ("envshim why ${name}" says how to drop it)`];
  if (result === 'removed' && SHELL_SETTINGS.has(name))
    return [`a shell that is open goes on using its ${name} (open a new terminal)`];
  if (result !== 'unchanged' || !contextFor().inherited.has(name)) return [];
  return [`${name} is in your present environment ("envshim why ${name}" looks for its source)`];
}
