// envshim's files as they are now, and which of them each item goes into.

import { basename } from 'node:path';
import { assignmentsIn } from '../../env-file/rewrite.ts';
import { isReadableByOthers } from '../../env-file/saving.ts';
import { spell } from '../../formats/template.ts';
import { toText } from '../../hosts/node/bytes.ts';
import type { Changes } from '../../launch/base/environment.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { isListName } from '../../launch/session/lists.ts';
import { readShell } from '../../shell/reader/read.ts';
import { isStartupFileName, type Shell } from '../../shell/startup-files.ts';
import { places } from '../../user/places.ts';
import { maskLine } from '../../user/secrets.ts';
import { readUserFile, type UserFile } from '../../user/user-file.ts';
import type { Item, Source } from '../reading/item.ts';
import { overwrites } from './decide.ts';
import { openScript } from './script.ts';

/** In the order of a load. */
export const DESTINATIONS = ['envFile', 'localFile', 'script'] as const;
export type Destination = (typeof DESTINATIONS)[number];

export interface Files {
  shell: Shell;
  now: Record<Destination, UserFile>;
  /** The last of them that sets each name. */
  setIn: Map<Bytes, Destination>;
  /** What they give in a bare login. */
  given: Changes;
  /** No line of the script overwrites a name of the env files, so `env-wins` would change nothing. */
  letsEnvWin: boolean;
}

export function readFiles(shell: Shell, given: Changes): Files {
  const [envFile, localFile, script] = DESTINATIONS.map((each) => readUserFile(places()[each])) as [
    UserFile,
    UserFile,
    UserFile,
  ];
  const setIn = new Map<Bytes, Destination>();
  for (const { name } of assignmentsIn(envFile.text)) setIn.set(name, 'envFile');
  for (const { name } of assignmentsIn(localFile.text)) setIn.set(name, 'localFile');
  const scripted = readShell(script.text, shell === 'bash' ? 'sh' : shell).assignments.map(({ name }) => name);
  const letsEnvWin = scripted.every((name) => !setIn.has(name) || isListName(name));
  for (const name of [...scripted, ...[...given.keys()].filter((each) => !setIn.has(each))]) setIn.set(name, 'script');
  return { shell, now: { envFile, localFile, script }, setIn, given, letsEnvWin };
}

export function lineOf({ sets: [name], plain }: Item): Bytes | undefined {
  return plain && `${name}=${spell(plain)}`;
}

/** Whether a file has just this already, as after an earlier run that had to leave the old line. */
export function isThere(item: Item, { now, given }: Files): boolean {
  const [name = ''] = item.sets;
  const line = lineOf(item);
  const isSameText = item.plain?.every((part) => typeof part === 'string') && item.plain.join('') === given.get(name);
  const holds = (file: UserFile): boolean => file.text.split('\n').some((each) => each.replace(/\s+#.*/, '') === line);
  return (
    isSameText ||
    holds(now.envFile) ||
    holds(now.localFile) ||
    `\n${now.script.text}`.replace(/\n[ \t]+/g, '\n').includes(`\n${item.node.text.replace(/\n[ \t]+/g, '\n')}\n`)
  );
}

export function obstacleTo(item: Item, files: Files): string | undefined {
  const { now, shell, given } = files;
  if (isThere(item, files)) return undefined;
  if ([...item.sets].some((name) => given.has(name) && overwrites(item, name)))
    return 'the env file or the script gives it another value';
  if (item.plain) return undefined;
  if ((item.source.syntax === 'fish') !== (shell === 'fish')) return `it takes sh, and the script is for ${shell}`;
  const isExposed = now.script.stored !== undefined && isReadableByOthers(now.script.stored.mode);
  if (isExposed && isPrivate(item) && /=["']?[^"'$`]/.test(item.node.text))
    return 'it is private, and others may read the script';
  const script = openScript(now.script.text, shell, false);
  return typeof script === 'string' ? script : undefined;
}

/** Some people keep all their files private, so a private startup file says little. */
export function holdsSecrets({ kind, path, attributes }: Source): boolean {
  const isStartupFile = kind !== 'shell' || isStartupFileName(basename(path)) || path.endsWith('config.fish');
  return !isStartupFile && !isReadableByOthers(attributes.mode);
}

export function isPrivate({ source, node, watches }: Item): boolean {
  if (isReadableByOthers(source.attributes.mode) || watches.length > 0) return false;
  return holdsSecrets(source) || maskLine(toText(node.text)) !== toText(node.text);
}

/** No line may come earlier in a load than one that it builds on, or than one that has read its name. */
export function chooseDestinations(moving: readonly Item[], files: Files): Map<Item, Destination> {
  // Under `env-wins` the script cannot overwrite the env file, so such a name is the script's from its first line on.
  const ofScript = new Set<Bytes>();
  for (;;) {
    const chosen = new Map<Item, Destination>();
    const [setIn, readIn] = [new Map(files.setIn), new Map<Bytes, Destination>()];
    const known = ofScript.size;
    for (const item of moving) {
      const { sets, reads, plain, source } = item;
      const isCode = !plain || [...sets].some((name) => ofScript.has(name));
      const after = [...reads, ...sets]
        .map((name) => setIn.get(name))
        .concat([...sets].map((name) => readIn.get(name)));
      const latest = DESTINATIONS.findLast(
        (each) => after.includes(each) || each === (isPrivate(item) ? 'localFile' : 'envFile'),
      );
      const hasNoCode = source.kind !== 'shell' && source.kind !== 'session';
      const destination =
        hasNoCode && latest === 'script' ? 'envFile' : isCode && !hasNoCode ? 'script' : (latest ?? 'envFile');
      chosen.set(item, destination);
      for (const name of sets) {
        const isOverruled =
          destination === 'script' && (setIn.get(name) ?? 'script') !== 'script' && overwrites(item, name);
        if (isOverruled) ofScript.add(name);
        setIn.set(name, destination);
      }
      for (const name of reads) if (readIn.get(name) !== 'script' && !sets.has(name)) readIn.set(name, destination);
    }
    if (ofScript.size === known) return chosen;
  }
}
