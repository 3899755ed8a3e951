// What a change of one name in the env file does to other lines, and to the shells' own files.

import { basename } from 'node:path';
import type { Bytes } from '../launch/base/system.ts';
import { expand } from '../launch/config/expand.ts';
import { accountShell } from '../machine/accounts.ts';
import { places, shown } from '../user/places.ts';
import type { Tried } from './outcome.ts';
import { assignmentsIn } from './rewrite.ts';

/** By shell, the variable that says where its startup files are. */
const STARTUP_FOLDERS: Record<string, string> = { fish: 'XDG_CONFIG_HOME', zsh: 'ZDOTDIR' };

/** Names the first line that is built from `name` while that has no value. */
export function useWithoutValue({ text, loaded }: Tried, name: Bytes): string[] {
  if (!loaded || loaded.base.has(name)) return [];
  const all = assignmentsIn(text);
  const setAt = all.find((each) => each.name === name)?.line;
  const scope = { home: '', lookUp: (other: Bytes) => (other === name ? undefined : other) };
  const user = all.find((each) => each.line < (setAt ?? Infinity) && expand(each, scope)?.unset.includes(name));
  if (!user) return [];
  const [cause, remedy] = setAt
    ? ['is set only further down', `move line ${setAt} above it`]
    : ['is not set', 'mend it'];
  return [
    `${shown(places().envFile)}:${user.line}: ${user.name} is built from ${name}, which ${cause} (${remedy} with "envshim edit env")`,
  ];
}

export function movedStartupFiles(name: Bytes): string[] {
  const shell = basename(accountShell());
  if (STARTUP_FOLDERS[shell] !== name) return [];
  return [
    `a nested ${shell} looks for its startup files in ${name}, and may find no hook there (run "envshim setup shell" once this shell has the value)`,
  ];
}
