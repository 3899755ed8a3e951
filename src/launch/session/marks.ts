import type { Changes, Environment } from '../base/environment.ts';
import { CHANGED, LOADED } from '../base/own-variables.ts';
import type { Bytes } from '../base/system.ts';
import type { Configuration } from '../config/configuration.ts';
import type { Context } from '../report/context.ts';

const FORMAT = '1';
/** The list of names is a convenience, and must never be what makes an environment too large. */
const NAMES_LIMIT = 16 * 1024;

/** The latest load among this process's ancestors. */
export interface AncestorLoad {
  fingerprint: string;
  target: Bytes;
}

export function ancestorLoad(environment: Environment): AncestorLoad | undefined {
  const [format, fingerprint, ...target] = environment.get(LOADED)?.split(':') ?? [];
  return format === FORMAT && fingerprint ? { fingerprint, target: target.join(':') } : undefined;
}

/** The names that loads have set in this process's ancestors, and whether each was new then. */
export function sessionNames(environment: Environment): Map<Bytes, 'added' | 'changed'> {
  const names = new Map<Bytes, 'added' | 'changed'>();
  const list = environment.get(CHANGED);
  if (!list?.startsWith(`${FORMAT}:`)) return names;
  for (const word of list.split(':').slice(1)) {
    if (word.startsWith('+')) names.set(word.slice(1), 'added');
    else names.set(word, 'changed');
  }
  return names;
}

/** What this load changes, and what earlier ones set: inside a shimmed session, most values are no change any more. */
export function namesSet(inherited: Environment, changes: Changes): Bytes[] {
  return [...new Set([...changes.keys(), ...sessionNames(inherited).keys()])];
}

/** Whether `once` lets this launch skip loading. */
export function isLoadedAlready({ inherited, target }: Context, configuration: Configuration): boolean {
  const { once, publish } = configuration.settings;
  const earlier = once && !publish.includes(target) ? ancestorLoad(inherited) : undefined;
  if (!earlier) return false;
  return earlier.fingerprint === configuration.fingerprint() && configuration.treatsAlike(target, earlier.target);
}

/** What a load leaves in the environment for `once`, `publish` and `doctor` in later processes. */
export function sessionMarks(
  { inherited, target }: Context,
  configuration: Configuration,
  changes: Changes,
  complete: boolean,
): Changes {
  const names = sessionNames(inherited);
  changes.forEach((value, name) => {
    if (value === null) names.delete(name);
    else if (!names.has(name)) names.set(name, inherited.has(name) ? 'changed' : 'added');
  });
  let list = FORMAT;
  names.forEach((how, name) => {
    list += how === 'added' ? `:+${name}` : `:${name}`;
  });
  return new Map<Bytes, Bytes | null>()
    .set(LOADED, complete ? `${FORMAT}:${configuration.fingerprint()}:${target}` : null)
    .set(CHANGED, names.size > 0 && list.length <= NAMES_LIMIT ? list : null);
}
