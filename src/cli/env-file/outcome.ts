// What `set` and `unset` do once the new text is known: try it, pass it on, and report.

import type { Bytes } from '../../launch/base/system.ts';
import { type Loaded, reasonNotToLoad } from '../../launch/load.ts';
import { places, shown } from '../../user/places.ts';
import { afterSaving, sayReach } from '../after-saving.ts';
import type { Options } from '../catalogue.ts';
import { contextFor, loadAfresh, passOnWarnings } from '../loading.ts';
import { complain, say, sayJson } from '../output.ts';
import type { Rewritten } from './saving.ts';

/** What became of one operand. It holds no value, since that may be a secret. */
export interface Outcome {
  name: Bytes;
  result: 'set' | 'added' | 'removed' | 'shortened' | 'unchanged';
  /** Whether the script has the last word on it. */
  overridden: boolean;
}

/** A real load of the new text. There is none while the script is loading, since it may be our caller. */
export async function tryOut({ isChanged }: Rewritten, dryRun: boolean): Promise<Loaded | undefined> {
  const context = contextFor();
  if (reasonNotToLoad(context)) return undefined;
  if (dryRun && isChanged) return undefined;
  const loaded = await loadAfresh(context);
  passOnWarnings(context);
  return loaded;
}

export async function report(
  { dryRun = false, json }: Options,
  variables: readonly Outcome[],
  warnings: readonly string[],
): Promise<number> {
  const isSaved = !dryRun && variables.some(({ result }) => result !== 'unchanged');
  if (!json) say(...summary(variables, dryRun));
  for (const warning of warnings) complain(warning);
  const reach = isSaved ? await afterSaving() : null;
  if (json) sayJson({ dryRun, envFile: places().envFile, variables, warnings, reach });
  else if (reach) sayReach(reach);
  return 0;
}

function summary(variables: readonly Outcome[], dryRun: boolean): string[] {
  const file = shown(places().envFile);
  const sentences: Record<Outcome['result'], (names: string) => string> = {
    set: (names) => `${dryRun ? 'Would set' : 'Set'} ${names} in ${file}.`,
    added: (names) => `${dryRun ? 'Would add' : 'Added'} to ${names} in ${file}.`,
    removed: (names) => `${dryRun ? 'Would remove' : 'Removed'} ${names} from ${file}.`,
    shortened: (names) => `${dryRun ? 'Would take' : 'Took'} that out of ${names} in ${file}.`,
    unchanged: (names) => `Nothing to change for ${names} in ${file}.`,
  };
  return Object.entries(sentences).flatMap(([kind, sentence]) => {
    const names = new Set(variables.filter(({ result }) => result === kind).map(({ name }) => name));
    return names.size > 0 ? sentence([...names].join(', ')) : [];
  });
}
