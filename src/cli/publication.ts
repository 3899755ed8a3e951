import { join } from 'node:path';
import { type Environment, isIdentifier } from '../launch/base/environment.ts';
import { isReserved } from '../launch/base/own-variables.ts';
import { Configuration } from '../launch/config/configuration.ts';
import { setsByName, withoutCommentLines } from '../launch/config/words.ts';
import { ancestorLoad, sessionNames } from '../launch/session/marks.ts';
import { choosePublication, type Publication } from '../launch/session/publish.ts';
import { textAt } from '../user/paths.ts';
import { places } from '../user/places.ts';
import type { RecordingContext } from '../user/recording.ts';
import { writeAtomically } from '../user/user-file.ts';
import { contextFor, loadAfresh } from './loading.ts';

const FORMAT = 'v1';

export interface PlannedPublication extends Publication {
  context: RecordingContext;
  environment: Environment;
  /** To be unset in systemd. */
  gone: string[];
}

/** `earlier` are the names that the last `envshim publish` handed over. */
export async function planPublication(
  target: string | undefined,
  earlier: readonly string[],
): Promise<PlannedPublication> {
  const caller = contextFor(target);
  const configuration = new Configuration(caller);
  const leftovers = findLeftovers(caller.inherited, configuration);
  const context = contextFor(target, caller.inherited.with(new Map(leftovers.map((name) => [name, null]))));
  const loaded = await loadAfresh(context);

  // A value that the caller has already is no change, but the services may lack it.
  const mayMatch = ancestorLoad(context.inherited) ? context.inherited.names() : earlier;
  const { accepted, refused } = choosePublication(
    loaded,
    mayMatch.filter((name) => isSetBy(configuration, name)),
  );
  const removed = [...loaded.changes].flatMap(([name, value]) => (value === null ? name : []));
  const gone = [...new Set([...earlier, ...leftovers, ...removed])].filter(
    (name) => isIdentifier(name) && !accepted.includes(name),
  );
  return { context, environment: loaded.environment, accepted: accepted.sort(), refused, gone: gone.sort() };
}

/** What this session got from an older version of the files, which no longer speak of it. */
function findLeftovers(inherited: Environment, configuration: Configuration): string[] {
  if (ancestorLoad(inherited)?.fingerprint === configuration.fingerprint()) return [];
  const code = withoutCommentLines(configuration.texts.join('\n'));
  const words = new Set(code.split(/\W+/));
  return [...sessionNames(inherited)].flatMap(([name, how]) => (how === 'added' && !words.has(name) ? name : []));
}

function isSetBy({ texts }: Configuration, name: string): boolean {
  return (
    isIdentifier(name) && !isReserved(name) && texts.some((text) => text?.includes(name) && setsByName(text, name))
  );
}

function recordPath(): string {
  return join(places().state, 'published');
}

export function readPublished(): string[] {
  const [format, ...names] = textAt(recordPath()).split('\n');
  return format === FORMAT ? names.filter(isIdentifier) : [];
}

export function savePublished(names: readonly string[]): void {
  writeAtomically(recordPath(), `${[FORMAT, ...names].join('\n')}\n`, 0o600);
}
