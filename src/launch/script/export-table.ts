import type { Changes, Environment } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import { TABLE_END, type TableSyntax } from './shells/shell.ts';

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

  /** How the table differs from the script's own environment. Undefined if the shell never reported, as after `exec`. */
  read(report: Bytes): Changes | undefined {
    if (!report.endsWith(TABLE_END)) return undefined;
    const { unlisted, syntax } = this;
    const lines = report.slice(0, -TABLE_END.length).split(syntax.separator);
    const changed = lines.filter((line) => !unlisted.delete(line));
    const table: Map<Bytes, Bytes | null> = syntax.parse(changed.join(syntax.separator));
    unlisted.forEach((name) => {
      if (!table.has(name)) table.set(name, null);
    });
    return this.base.differences(table);
  }
}
