import type { Changes, Environment } from '../base/environment.ts';
import type { Bytes, Files } from '../base/system.ts';
import { followLinks } from '../program/launcher-file.ts';
import { parseDeclarations } from './declarations.ts';
import { TABLE_END } from './driver.ts';
import type { Shell } from './interpreter.ts';

/** How a shell writes one unchanged variable. */
interface Notation {
  before: Bytes;
  quote: Bytes;
  /** A value with this in it could be mistaken for the escaped form of another. */
  escaped: Bytes;
}

const NOTATIONS = {
  records: { before: '', quote: '', escaped: '\0' },
  dash: { before: 'export ', quote: "'", escaped: "'" },
  bash: { before: 'declare -x ', quote: '"', escaped: '\\' },
  bashAsSh: { before: 'export ', quote: '"', escaped: '\\' },
} satisfies Record<string, Notation>;

/** Reads what a shell had exported when the script ended. Most of it is foreseen, and needs no parsing. */
export class TableReader {
  /** The lines to expect if nothing changes, and their names. */
  private readonly foreseen = new Map<Bytes, Bytes>();
  private readonly base: Environment;
  private readonly shell: Shell;

  constructor(base: Environment, shell: Shell, { before, quote, escaped }: Notation) {
    this.base = base;
    this.shell = shell;
    const { foreseen } = this;
    const opening = `=${quote}`;
    base.forEach((entry, name) => {
      // No line holds a NUL, so such a key is never matched, and its variable is parsed.
      if (entry.includes(escaped)) foreseen.set(`\0${name}`, name);
      else foreseen.set(before + name + opening + entry.slice(name.length + 1) + quote, name);
    });
  }

  /** How the table differs from the script's own environment. Undefined if the shell never reported, as after `exec`. */
  read(report: Bytes): Changes | undefined {
    if (!report.endsWith(TABLE_END)) return undefined;
    const { foreseen } = this;
    const separator = this.shell === 'posix' ? '\n' : '\0';
    const surprises = report
      .slice(0, -TABLE_END.length)
      .split(separator)
      .filter((line) => !foreseen.delete(line));
    const table: Map<Bytes, Bytes | null> =
      this.shell === 'posix' ? parseDeclarations(surprises.join('\n')) : parseRecords(surprises);
    foreseen.forEach((name) => {
      if (!table.has(name)) table.set(name, null);
    });
    return this.base.differences(table);
  }
}

/** A guess from the program's names. A wrong one costs time, and nothing else. */
export function guessNotation(files: Files, shell: Shell, interpreter: Bytes): Notation {
  if (shell !== 'posix') return NOTATIONS.records;
  if (interpreter.endsWith('bash')) return NOTATIONS.bash;
  return followLinks(files, interpreter).endsWith('bash') ? NOTATIONS.bashAsSh : NOTATIONS.dash;
}

function parseRecords(records: readonly Bytes[]): Map<Bytes, Bytes> {
  const table = new Map<Bytes, Bytes>();
  for (const record of records) {
    const equals = record.indexOf('=');
    if (equals > 0) table.set(record.slice(0, equals), record.slice(equals + 1));
  }
  return table;
}
