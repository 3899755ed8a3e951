import { type Changes, type Environment, filterChanges, isIdentifier, isVariableName } from '../base/environment.ts';
import { isReserved } from '../base/own-variables.ts';
import type { Bytes } from '../base/system.ts';
import { setsByName } from '../config/words.ts';
import type { Printed } from './output.ts';
import type { Shell } from './shells/shell.ts';

/** What is known of a script's run, besides what it printed. */
export interface Evidence {
  script: Bytes;
  base: Environment;
  shell: Shell | undefined;
  /** How the shell's export table differed from `base` at the end, if it was reported. */
  table: Changes | undefined;
}

/** Under `exports`: the table's differences, less those that the shell made by itself. */
export function exportedChanges(evidence: Evidence, table: Changes): Changes {
  return filterChanges(table, (name, value) => isAskedFor(evidence, name, value));
}

/** Otherwise: the printed records, and what was unset before the whole environment was printed. */
export function printedChanges(evidence: Evidence, printed: Printed): Changes {
  const { table } = evidence;
  const missing = printed.unprinted.filter((name) => isAskedFor(evidence, name, null));
  const printedAll = table && printed.hasRecords && missing.every((name) => table.get(name) === null);
  const changes = filterChanges(printed.changes, (name, value) =>
    value === null ? !isReserved(name) : isAskedFor(evidence, name, value),
  );
  for (const name of printedAll ? missing : []) changes.set(name, null);
  return changes;
}

function isAskedFor({ script, base, shell, table }: Evidence, name: Bytes, value: Bytes | null): boolean {
  // Some shells drop every name that they cannot hold, so its absence means nothing.
  if (isReserved(name) || !(value === null ? isIdentifier(name) : isVariableName(name))) return false;
  if (!shell) return true;
  // A value that the shell does not hold was printed on purpose, unless the shell renews it all the time.
  if (table && value !== null && table.get(name) !== value && !base.has(name)) return true;
  return !shell.isHabit({ name, inherited: base.get(name), exported: value ?? undefined }) || setsByName(script, name);
}
