// A file in a legacy code page does not say which, so its bytes pass through, and programs show them wrongly.

import { isText } from '../../hosts/node/bytes.ts';
import type { Environment } from '../../launch/base/environment.ts';
import { type Evidence, type Flaw, sourceOf } from './flaw.ts';
import { whereSet } from './values.ts';

export function foreignEncodings(evidence: Evidence): Flaw[] {
  const { configuration, environment, given } = evidence.loaded;
  if (!expectsUtf8(environment)) return [];
  return [...given].flatMap(([name, value]) => {
    if (value === null || isText(value)) return [];
    const source = sourceOf(name, evidence);
    const place = whereSet(name, source, evidence);
    const line =
      place.file === evidence[source]?.path && configuration[source]?.text.split('\n')[(place.line ?? 0) - 1];
    // Bytes that an escape or a command gives are meant.
    if (!line || isText(line)) return [];
    return {
      ...place,
      cause: `the value of ${name} is not in UTF-8, which your locale expects`,
      remedy: 'save the file as UTF-8',
    };
  });
}

function expectsUtf8(environment: Environment): boolean {
  return /\.utf-?8/i.test(environment.get('LC_ALL') || environment.get('LC_CTYPE') || environment.get('LANG') || '');
}
