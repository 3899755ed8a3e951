import { listSome } from '../../launch/report/problem.ts';
import { isListName } from '../../launch/session/lists.ts';
import { contextFor, hasFailed, loadAfresh } from '../../user/loading.ts';
import { shown } from '../../user/places.ts';
import { newlyRepeated } from '../lists.ts';
import { settingsWithoutEffect } from '../review/idle-lines.ts';
import { deadSockets } from '../review/sockets.ts';
import { adviceOn, type Facts, ok, type Result, warnOr } from './check.ts';

export async function checkValues(facts: Facts): Promise<Result[]> {
  const flaws = [...facts.slips, ...settingsWithoutEffect(facts), ...(await deadSockets(facts))];
  const unread = facts.code.flatMap(({ path, problem }) =>
    problem ? ok(`${shown(path)} is not checked in full: ${problem}`) : [],
  );
  return [...warnOr(flaws.map(adviceOn), 'no value looks like a mistake'), ...unread];
}

/** Loads a second time, as a shim inside a loaded session would. Only a script without `once` builds on the first. */
export async function checkRepeats({ context, loaded }: Facts): Promise<Result[]> {
  const { settings, script } = loaded.configuration;
  if (settings.once || !script) return ok('loading twice adds nothing twice');
  const lists = [...loaded.given].flatMap(([name, value]) =>
    value?.includes(':') || (value && isListName(name)) ? name : [],
  );
  if (lists.length === 0 || hasFailed(context)) return ok('no list is changed');
  const { environment: again } = await loadAfresh(contextFor('', loaded.environment));
  const growing = lists.filter(
    (name) => newlyRepeated(loaded.environment.get(name) ?? '', again.get(name) ?? '').length > 0,
  );
  const advice = {
    problem: `a shim started inside a loaded session repeats entries of ${listSome(growing)}`,
    remedy: 'add the line "# envshim: once" to the script',
  };
  return warnOr(growing.length > 0 ? [advice] : [], 'loading twice adds nothing twice');
}
