import type { Changes, Environment } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import { TableReader } from './export-table.ts';
import { TABLE_DESCRIPTOR } from './inputs.ts';
import { OutputReader, type Printed } from './output.ts';
import type { PreparedRun } from './preparation.ts';
import { TABLE_END } from './shells/shell.ts';

/** What the interpreter has written so far, by descriptor. */
type Written = (descriptor: number) => Bytes;

export interface Reading {
  report: Bytes;
  output: Bytes;
  table: Changes | undefined;
  /** Undefined under `exports`, and if time ran out. */
  printed: Printed | undefined;
}

interface Readers {
  table: TableReader | undefined;
  output: OutputReader | undefined;
}

/** Reads a run's table and output. As much as can be is done while the interpreter runs, and while it exits. */
export class RunReader {
  private readonly base: Environment;
  private readonly run: PreparedRun;
  private readonly isLate: () => boolean;
  private prepared: Readers | undefined;
  private early: Reading | undefined;

  constructor(base: Environment, run: PreparedRun, isLate: () => boolean) {
    this.base = base;
    this.run = run;
    this.isLate = isLate;
  }

  /** This takes time in proportion to the environment. */
  prepare(): Readers {
    const { base, run } = this;
    this.prepared ??= {
      table: run.drivenShell && new TableReader(base, run.drivenShell.table),
      output: run.exports ? undefined : new OutputReader(base),
    };
    return this.prepared;
  }

  /** A shell that has written its table has mostly nothing left to do but exit. */
  readIfReported(written: Written): void {
    if (!this.early && written(TABLE_DESCRIPTOR).endsWith(TABLE_END)) this.early = this.read(written);
  }

  read(written: Written): Reading {
    const report = written(TABLE_DESCRIPTOR);
    const output = written(1);
    if (this.early?.report === report && this.early.output === output) return this.early;
    const readers = this.prepare();
    this.prepared = undefined;
    const table = readers.table?.read(report);
    table?.forEach((value, name) => {
      if (value?.includes('\n')) readers.output?.expect(name, value);
    });
    return { report, output, table, printed: readers.output?.read(output, this.isLate) };
  }
}
