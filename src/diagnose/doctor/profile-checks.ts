// What the startup files leave of the variables, in a real login and a real terminal.

import { basename } from 'node:path';
import type { Advice } from '../../install/shims/login-advice.ts';
import { listSome } from '../../launch/report/problem.ts';
import { accountShell } from '../../machine/accounts.ts';
import { readShellFile } from '../../shell/files.ts';
import type { FileLine } from '../../shell/observe/trace.ts';
import { hasFailed } from '../../user/loading.ts';
import { isWithin } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { nonNumbersIn } from '../non-numbers.ts';
import { howToDrop } from '../review/profile-line.ts';
import { adviceOnStarts, isReached, reasonForNoTrial, type Start, tryEveryWay, tryStart } from '../trials.ts';
import { type Facts, ok, type Result, warnOr } from './check.ts';
import { culpritOf, type Loss, lossesIn } from './losses.ts';

/** A trace notes each of its names at each command. */
const MOST_TRACED = 20;

export async function checkProfiles({ context, loaded, reach }: Facts): Promise<Result[]> {
  const { configuration, given } = loaded;
  const unfit = configuration.isAbsent ? 'there is nothing to load' : hasFailed(context) && 'the files do not load';
  const reason = unfit || reasonForNoTrial();
  if (reason) return ok(`no shell was tried, since ${reason}`);

  const starts = await tryEveryWay();
  const needsSetup = reach.some(({ what, remedy }) => what === 'shell' && remedy);
  const lacking = given.size > 0 ? listSome([...given.keys()]) : undefined;
  const advice = adviceOnStarts(starts, { needsSetup, lacking });
  if (starts.some(isReached))
    advice.push(...nonNumbersIn(loaded.given).map(({ problem, remedy }) => ({ problem, remedy })));
  const reported = new Set<string>();
  for (const start of starts.filter(isReached)) {
    const losses = lossesIn(start, loaded).filter(({ name }) => !reported.has(`${name}=${start.variables?.[name]}`));
    for (const { name } of losses) reported.add(`${name}=${start.variables?.[name]}`);
    advice.push(...(await adviceOnLosses(losses, start)));
  }
  const distinct = new Map(advice.map((each) => [each.problem, each]));
  return warnOr([...distinct.values()], `a real login and terminal of ${basename(accountShell())} have the variables`);
}

async function adviceOnLosses(losses: readonly Loss[], start: Start): Promise<Advice[]> {
  if (losses.length === 0) return [];
  const traced = losses.slice(0, MOST_TRACED);
  const again = await tryStart(start.way, start.inherited, namesOf(traced));
  const culprits = traced.map((loss) => ({ loss, culprit: culpritOf(loss, again) }));
  const unexplained = namesOf(
    [...culprits.flatMap(({ loss, culprit }) => (culprit ? [] : loss)), ...losses.slice(MOST_TRACED)].filter(
      ({ isCertain }) => isCertain,
    ),
  );
  const advice = culprits.flatMap(({ loss, culprit }) => (typeof culprit === 'object' ? blame(culprit, loss) : []));
  if (unexplained.length === 0) return advice;
  const problem = `a ${start.way} does not have what the files give for ${listSome(unexplained)}`;
  return [...advice, { problem, remedy: `run: envshim why ${unexplained[0]} --trace` }];
}

function blame(place: FileLine, loss: Loss): Advice {
  const what = loss.isUnset ? `removes ${loss.name}` : `sets ${loss.name} again`;
  return { problem: `${shown(place.file)}:${place.line} ${what} after envshim`, remedy: remedyFor(place, loss) };
}

function remedyFor(place: FileLine, { name, isList, isUnset }: Loss): string {
  if (place.file.startsWith('/etc/') && !isWithin(places().home, place.file)) return 'run: envshim setup shell';
  if (isList && !isUnset) return `keep $${name} in that line`;
  const file = readShellFile(place.file);
  const assignment = file?.assignments.find((each) => each.name === name && each.line === place.line);
  return file && assignment ? howToDrop(file, assignment, 'remove') : `make that line leave ${name} alone`;
}

function namesOf(losses: readonly Loss[]): string[] {
  return losses.map(({ name }) => name);
}
