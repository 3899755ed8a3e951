// What a change of one name in the env file does to other lines, and to the shells' own files.

import { basename } from 'node:path';
import { printingLines } from '../diagnose/review/code.ts';
import { toText } from '../hosts/node/bytes.ts';
import type { Bytes } from '../launch/base/system.ts';
import { expand } from '../launch/config/expand.ts';
import type { Loaded } from '../launch/load.ts';
import { entriesBeyond, entriesOf } from '../launch/session/lists.ts';
import { accountShell } from '../machine/accounts.ts';
import { roughValue } from '../shell/effects.ts';
import { commandsInOrder } from '../shell/files.ts';
import { places, shown } from '../user/places.ts';
import type { Tried } from './outcome.ts';
import { assignmentsIn, assignmentsOf } from './rewrite.ts';
import { type EnvFile, LOCAL, SHARED } from './saving.ts';

/** By shell, the variable that says where its startup files are. */
const STARTUP_FOLDERS: Record<string, string> = { fish: 'XDG_CONFIG_HOME', zsh: 'ZDOTDIR' };

/** Names the first line that is built from `name` while that has no value. */
export function useWithoutValue({ target, text, loaded }: Tried, name: Bytes): string[] {
  if (!loaded || loaded.base.has(name) || (target === LOCAL && valueFrom(SHARED, loaded, name))) return [];
  const all = assignmentsIn(text);
  const setAt = all.find((each) => each.name === name)?.line;
  const scope = { home: '', lookUp: (other: Bytes) => (other === name ? undefined : other) };
  const user = all.find((each) => each.line < (setAt ?? Infinity) && expand(each, scope)?.unset.includes(name));
  if (!user) return [];
  const [cause, remedy] = setAt
    ? ['is set only further down', `move line ${setAt} above it`]
    : ['is not set', 'mend it'];
  return [
    `${shown(places()[target.place])}:${user.line}: ${user.name} is built from ${name}, which ${cause} (${remedy} with "envshim edit ${target.name}")`,
  ];
}

/** As this file leaves it: null if it unsets the name, and undefined if it has no line for it. */
export function valueFrom(
  { place }: EnvFile,
  { configuration, fromEnvFile }: Loaded,
  name: Bytes,
): Bytes | null | undefined {
  return fromEnvFile?.valuesByFile.get(configuration[place]?.path ?? '')?.get(name);
}

export function envLineOf({ place }: EnvFile, { configuration }: Loaded, name: Bytes): string {
  return `${shown(places()[place])}:${assignmentsOf(configuration[place]?.text ?? '', name).at(-1)?.line}`;
}

/** Says `remark` of the last line that sets the name in the script or in what that sources, and how to change it. */
export function aboutScriptLine({ configuration }: Loaded, name: Bytes, remark: string): string {
  const { script } = places();
  const assigning = commandsInOrder([script]).flatMap(({ file, command }) =>
    command.assignments.map((each) => ({ ...each, file: file.path })),
  );
  const printing = printingLines({ path: script, text: toText(configuration.script?.text ?? '') });
  const found = [...printing, ...assigning].findLast((each) => each.name === name);
  const remedy =
    found && found.file !== script
      ? 'change that line, which the script reads'
      : 'change that with "envshim edit script"';
  return `${found ? `${shown(found.file)}:${found.line}` : shown(script)}: ${remark} (${remedy})`;
}

/** The script's line that puts the entry into the list, by itself or through a file that it sources. */
export function scriptLineAdding(loaded: Loaded, name: Bytes, entry: Bytes): string | undefined {
  const { environment, fromScript } = loaded;
  if (!entriesOf(environment.get(name)).includes(entry)) return undefined;
  const { script } = places();
  const lookUp = (other: string) => (other === name ? '' : toText(environment.get(other) ?? '') || undefined);
  const commands = commandsInOrder([script]);
  const at = commands.findLastIndex(({ command }) =>
    command.assignments.some(
      (each) => each.name === name && roughValue(each, lookUp).split(':').includes(toText(entry)),
    ),
  );
  const own = commands.slice(0, at + 1).findLast(({ file }) => file.path === script);
  if (own) return `${shown(script)}:${own.command.line}`;
  const isAdded = entriesBeyond(fromScript?.changes.get(name) ?? '', beforeScript(loaded, name)).includes(entry);
  return isAdded ? shown(script) : undefined;
}

export function beforeScript({ fromEnvFile, base }: Loaded, name: Bytes): Bytes | undefined {
  return fromEnvFile?.values.get(name) ?? base.get(name);
}

export function movedStartupFiles(name: Bytes): string[] {
  const shell = basename(accountShell());
  if (STARTUP_FOLDERS[shell] !== name) return [];
  return [
    `a nested ${shell} looks for its startup files in ${name}, and may find no hook there (run "envshim setup shell" once this shell has the value)`,
  ];
}
