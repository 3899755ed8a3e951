// Which line of a profile has overridden a value, as far as reading tells.

import type { Bytes } from '../../launch/base/system.ts';
import { holdsInOrder } from '../../launch/session/lists.ts';
import { withHomeSpelledOut } from '../../machine/shell-text.ts';
import { toText } from '../../node/bytes.ts';
import type { Place } from './elsewhere.ts';

/** `value` is what the process has now. */
export function findCulprit(
  places: readonly Place[],
  name: string,
  value: Bytes | undefined,
  isList: boolean,
): Place | undefined {
  return places.findLast(({ kind, text }) => {
    if (kind !== 'profile') return false;
    if (value === undefined) return /^(unset|set +(-e|--erase))\b/.test(text);
    const line = withHomeSpelledOut(text);
    return isList
      ? resetsTo(line, name, toText(value))
      : ` ${line.split(/[\s=;]+/).join(' ')} `.includes(` ${toText(value)} `);
  });
}

/** Later lines may have added to the list. One that keeps `$PATH` is no part of any value, and so does not fit. */
function resetsTo(line: string, name: string, list: string): boolean {
  const [, assigned, inFish] = new RegExp(`\\b${name}(?:=([^\\s;]+)| +([^;]+))`).exec(line) ?? [];
  const entries = assigned ?? inFish?.trim().replace(/ +/g, ':');
  return entries !== undefined && holdsInOrder(list, entries);
}
