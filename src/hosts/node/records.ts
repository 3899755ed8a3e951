import { Entries, nameOf } from '../../launch/base/entries.ts';
import { Environment } from '../../launch/base/environment.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { STANDARD_DIRECTORIES } from '../../launch/program/search.ts';
import { toBytes, toText } from './bytes.ts';

/** An environment as Node wants it. The first of two entries wins, as with `getenv`. */
export function toRecord(entries: readonly Bytes[]): Record<string, string> {
  const variables = new Map<string, string>();
  for (const entry of entries.map(toText)) {
    const name = nameOf(entry);
    if (name && !variables.has(name)) variables.set(name, entry.slice(name.length + 1));
  }
  return Object.fromEntries(variables);
}

export function fromRecord(
  record: Record<string, string | undefined>,
  encode: (entry: string) => Bytes = toBytes,
): Environment {
  const entries = Object.entries(record).flatMap(([name, value]) =>
    value === undefined ? [] : encode(`${name}=${value}`),
  );
  return new Environment(new Entries(entries));
}

/** For one of the system's own programs: the user's PATH may lack it, and a shim of it is to load nothing. */
export function toolEnvironment(): Record<string, string> {
  return { PATH: [...STANDARD_DIRECTORIES, process.env.PATH].join(':'), ENVSHIM_DISABLE: '1' };
}
