// Which line of a profile has overridden a value, as far as reading tells.

import { toText } from '../../hosts/node/bytes.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { holdsInOrder } from '../../launch/session/lists.ts';
import { accountShell } from '../../machine/accounts.ts';
import { roughValue } from '../../shell/effects.ts';
import { type ShellFile, withSourced } from '../../shell/files.ts';
import { isShellsOwn, type PlacedAssignment } from '../../shell/reader/read.ts';
import { everyStartupFile, familyOf } from '../../shell/startup-files.ts';
import type { FullFacts } from './phrases.ts';

export interface Culprit {
  file: ShellFile;
  assignment: PlacedAssignment;
}

/** `value` is what the process has now. */
export function findCulprit(facts: FullFacts, value: Bytes | undefined, isList: boolean): Culprit | undefined {
  const gives = (assignment: PlacedAssignment): boolean => {
    if (value === undefined) return assignment.operation === 'unset';
    if (assignment.value.length === 0) return false;
    if (!isList) return roughValue(assignment) === toText(value);
    // Later lines may have added to the list. One that keeps `$PATH` is no part of any value, and so does not fit.
    return assignment.operation === 'set' && holdsInOrder(toText(value), roughValue(assignment));
  };
  const mayHaveRun = filesThatMayHaveRun(facts);
  return facts.elsewhere
    .flatMap(({ shell }) => shell?.assignments.map((assignment) => ({ file: shell.file, assignment })) ?? [])
    .findLast(({ file, assignment }) => mayHaveRun.has(file.path) && isShellsOwn(assignment) && gives(assignment));
}

/** The account's shell may have read its files at login, and be gone. */
function filesThatMayHaveRun({ lineage }: FullFacts): Set<string> {
  const shells = [accountShell(), ...lineage.map(({ name }) => name)].flatMap((name) => familyOf(name) ?? []);
  const read = everyStartupFile('/etc', [...new Set(shells), 'sh', 'session']).map(({ path }) => path);
  const files = new Set(withSourced(read).map(({ path }) => path));
  // A ~/.profile sources ~/.bashrc only in bash.
  for (const { path } of everyStartupFile()) if (!read.includes(path)) files.delete(path);
  return files;
}
