import { type Changes, type Environment, isIdentifier, isVariableName } from '../environment.ts';
import { isReserved } from '../own-variables.ts';
import type { Bytes } from '../system.ts';
import type { ExportTable } from './export-table.ts';
import type { Shell } from './interpreter.ts';
import type { Printed } from './output.ts';
import { isShellsDoing } from './shell-habits.ts';

/** What is known of a script's run, besides what it printed. */
export interface Evidence {
  script: Bytes;
  base: Environment;
  shell: Shell | undefined;
  table: ExportTable | undefined;
}

/** Under `exports`: how the shell's table differs from the environment that it was given. */
export function exportedChanges(evidence: Evidence, table: ExportTable): Changes {
  const { base } = evidence;
  const unset = base.names().filter((name) => !table.has(name) && isIdentifier(name));
  return askedFor(evidence, base.differences([...table, ...unset.map((name) => [name, null] as const)]));
}

/** Otherwise: the printed records, and what was unset before the whole environment was printed. */
export function printedChanges(evidence: Evidence, printed: Printed): Changes {
  const { base, table } = evidence;
  const changes = new Map(printed.changes);
  const unprinted = base.names().filter((name) => !printed.names.has(name) && !isReserved(name) && isIdentifier(name));
  const missing = unprinted.filter((name) => !isHabit(evidence, name, null));
  if (table && printed.names.size > 0 && missing.every((name) => !table.has(name))) {
    for (const name of missing) changes.set(name, null);
  }
  return askedFor(evidence, changes, printed);
}

function askedFor(evidence: Evidence, changes: Changes, printed?: Printed): Changes {
  const isAskedFor = ([name, value]: [Bytes, Bytes | null]): boolean => {
    if (isReserved(name) || !isVariableName(name)) return false;
    return (value === null && printed?.names.has(name)) || !isHabit(evidence, name, value);
  };
  return new Map([...changes].filter(isAskedFor));
}

function isHabit({ script, base, shell, table }: Evidence, name: Bytes, value: Bytes | null): boolean {
  if (!shell) return false;
  const exported = value ?? undefined;
  // A value that the shell does not hold was printed on purpose, unless the shell renews it all the time.
  if (table && exported !== undefined && table.get(name) !== exported && !base.has(name)) return false;
  return isShellsDoing(shell, script, { name, inherited: base.get(name), exported });
}
