import type { Changes, Environment } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import { findHandover } from './handover.ts';
import { RECORDS, TABLE_END, type TableSyntax } from './shells/shell.ts';

/** Reads, once, what a shell had exported when the script ended. Only the lines that changed are parsed. */
export class TableReader {
  /** Each inherited variable as the shell would list it, with its name. */
  private readonly unlisted = new Map<Bytes, Bytes>();
  private readonly base: Environment;
  private readonly syntax: TableSyntax;

  constructor(base: Environment, syntax: TableSyntax) {
    this.base = base;
    this.syntax = syntax;
    base.forEach((entry, name) => void this.unlisted.set(syntax.spell(name, entry.slice(name.length + 1)), name));
  }

  /** How the table differs from the script's own environment. Undefined if the shell never reported, and no shim did. */
  read(report: Bytes): Changes | undefined {
    if (!report.endsWith(TABLE_END)) return this.readHandover(report);
    const { unlisted, syntax } = this;
    const lines = report.slice(0, -TABLE_END.length).split(syntax.separator);
    const changed = lines.filter((line) => !unlisted.delete(line));
    const table: Map<Bytes, Bytes | null> = syntax.parse(changed.join(syntax.separator));
    unlisted.forEach((name) => {
      if (!table.has(name)) table.set(name, null);
    });
    return this.base.differences(table);
  }

  private readHandover(report: Bytes): Changes | undefined {
    const entries = findHandover(report);
    if (entries === undefined) return undefined;
    const table: Map<Bytes, Bytes | null> = RECORDS.parse(entries);
    for (const name of this.base.names()) if (!table.has(name)) table.set(name, null);
    return this.base.differences(table);
  }
}
