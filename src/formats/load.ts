import { type Changes, combine, type Environment, NO_CHANGES } from '../launch/base/environment.ts';
import { RECORD } from '../launch/base/own-variables.ts';
import { reasonNotToLoad } from '../launch/load.ts';
import { isList } from '../launch/session/lists.ts';
import { loadAfresh } from '../user/loading.ts';
import type { RecordingContext } from '../user/recording.ts';
import { type Format, formatChanges } from './print.ts';

/** What a load would change here, as `print` writes it. Problems go to the context. */
export async function formatLoad(context: RecordingContext, format: Format): Promise<ReturnType<typeof formatChanges>> {
  const { changes = NO_CHANGES, marks = NO_CHANGES } = reasonNotToLoad(context) ? {} : await loadAfresh(context);
  const { inherited } = context;
  const withMarks = (format === 'sh' || format === 'fish') && needsMarks(inherited, changes);
  return formatChanges(withMarks ? combine(changes, inherited.differences(marks)) : changes, format);
}

/** A shell that evaluates the changes needs the marks too, if its own would be outdated or its next load would repeat this one. */
function needsMarks(inherited: Environment, changes: Changes): boolean {
  const buildsOnInherited = ([name, value]: [string, string | null]): boolean =>
    value !== null &&
    (isList(name, undefined, value) ||
      value.startsWith(' ') ||
      (inherited.has(name) && value.includes(inherited.get(name) ?? '')));
  return inherited.has(RECORD) || [...changes].some(buildsOnInherited);
}
