import type { Changes, Environment } from '../launch/base/environment.ts';
import { RECORD } from '../launch/base/own-variables.ts';
import { isList } from '../launch/session/lists.ts';

/** A shell that evaluates the changes needs the marks too, if its own would be outdated or its next load would repeat this one. */
export function needsMarks(inherited: Environment, changes: Changes): boolean {
  const buildsOnInherited = ([name, value]: [string, string | null]): boolean =>
    value !== null &&
    (isList(name, undefined, value) ||
      value.startsWith(' ') ||
      (inherited.has(name) && value.includes(inherited.get(name) ?? '')));
  return inherited.has(RECORD) || [...changes].some(buildsOnInherited);
}
