import type { Configuration } from './config/configuration.ts';
import type { Context } from './context.ts';
import type { Changes, Environment } from './environment.ts';
import { CHANGED, LOADED } from './own-variables.ts';
import type { Bytes } from './system.ts';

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
  const [format, ...names] = environment.get(CHANGED)?.split(':') ?? [];
  if (format !== FORMAT) return new Map();
  return new Map(names.map((name) => (name.startsWith('+') ? [name.slice(1), 'added'] : [name, 'changed'])));
}

/** Whether `once` lets this launch skip loading. */
export function isLoadedAlready({ inherited, target }: Context, configuration: Configuration): boolean {
  const { once, publish } = configuration.settings;
  const earlier = once && !publish.includes(target) ? ancestorLoad(inherited) : undefined;
  return earlier?.fingerprint === configuration.fingerprint() && configuration.treatsAlike(target, earlier.target);
}

/** What a load leaves in the environment for `once`, `publish` and `doctor` in later processes. */
export function sessionMarks(
  { inherited, target }: Context,
  configuration: Configuration,
  changes: Changes,
  complete: boolean,
): Changes {
  const names = sessionNames(inherited);
  for (const [name, value] of changes) {
    if (value === null) names.delete(name);
    else if (!names.has(name)) names.set(name, inherited.has(name) ? 'changed' : 'added');
  }
  const list = [FORMAT, ...[...names].map(([name, how]) => (how === 'added' ? `+${name}` : name))].join(':');
  return new Map([
    [LOADED, complete ? `${FORMAT}:${configuration.fingerprint()}:${target}` : null],
    [CHANGED, names.size > 0 && list.length <= NAMES_LIMIT ? list : null],
  ]);
}
