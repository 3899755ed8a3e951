// Which line of a profile has overridden a value, as far as reading tells.

import { basename } from 'node:path';
import { toText } from '../../hosts/node/bytes.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { holdsInOrder } from '../../launch/session/lists.ts';
import { accountShell } from '../../machine/accounts.ts';
import { readText, withHomeSpelledOut } from '../../shell/shell-text.ts';
import { leavesShellAlone } from '../review/profile-line.ts';
import type { Place } from './elsewhere.ts';
import type { FullFacts } from './phrases.ts';

const SHELLS_OWN_FILE = {
  bash: /\/(\.bash_\w+|\.?bashrc|bash\.bashrc)$/,
  zsh: /\/\.?z(shenv|profile|shrc|login)$/,
  fish: /\.fish$|\/fish_variables$/,
};

/** `value` is what the process has now. */
export function findCulprit(facts: FullFacts, value: Bytes | undefined, isList: boolean): Place | undefined {
  const { name, elsewhere } = facts;
  const gives = ({ text }: Place): boolean => {
    if (value === undefined) return /^(unset|set +(-e|--erase))\b/.test(text);
    const line = withHomeSpelledOut(text);
    return isList
      ? resetsTo(line, name, toText(value))
      : ` ${line.split(/[\s=;]+/).join(' ')} `.includes(` ${toText(value)} `);
  };
  return elsewhere.findLast((place) => place.kind === 'profile' && gives(place) && mayHaveRun(place, facts));
}

export function linesOf({ file }: Place): string[] {
  return readText(file)?.text.split('\n') ?? [];
}

/** The account's shell may have read its files at login, and be gone. */
function mayHaveRun(place: Place, { name, lineage }: FullFacts): boolean {
  const shells = [basename(accountShell()), ...lineage.map((generation) => generation.name)];
  const [reader] = Object.entries(SHELLS_OWN_FILE).find(([, pattern]) => pattern.test(place.file)) ?? [];
  return (!reader || shells.includes(reader)) && !leavesShellAlone(linesOf(place).slice(0, place.line), name);
}

/** Later lines may have added to the list. One that keeps `$PATH` is no part of any value, and so does not fit. */
function resetsTo(line: string, name: string, list: string): boolean {
  const [, assigned, inFish] = new RegExp(`\\b${name}(?:=([^\\s;]+)| +([^;]+))`).exec(line) ?? [];
  const entries = assigned ?? inFish?.trim().replace(/ +/g, ':');
  return entries !== undefined && holdsInOrder(list, entries);
}
