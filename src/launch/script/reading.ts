import { type Changes, type Environment, NO_CHANGES } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import { printedFromTable, withPrintenvAnswered } from './closing-printenv.ts';
import { readTable } from './export-table.ts';
import { TABLE_DESCRIPTOR } from './inputs.ts';
import { OutputReader, type Printed } from './output.ts';
import type { PreparedRun } from './preparation.ts';
import { TABLE_END } from './shells/shell.ts';

/** What the interpreter has written so far, by descriptor. */
type Written = (descriptor: number) => Bytes;

export interface Reading {
  output: Bytes;
  table: Changes | undefined;
  /** Undefined under `exports`, and if time ran out. */
  printed: Printed | undefined;
}

/** Reads a run's table and output. As much as can be is done while the interpreter runs, and while it exits. */
export class RunReader {
  private readonly base: Environment;
  private readonly run: PreparedRun;
  private readonly isLate: () => boolean;
  private prepared: OutputReader | undefined;
  private latest: { report: Bytes; output: Bytes; reading: Reading } | undefined;

  constructor(base: Environment, run: PreparedRun, isLate: () => boolean) {
    this.base = base;
    this.run = run;
    this.isLate = isLate;
  }

  /** This takes time in proportion to the environment. */
  prepare(): void {
    if (!this.run.exports && !this.run.answersPrintenv) this.prepared = new OutputReader(this.base);
  }

  /** A shell that has written its table has mostly nothing left to do but exit. */
  readIfReported(written: Written): void {
    if (!this.latest && written(TABLE_DESCRIPTOR).endsWith(TABLE_END)) this.read(written);
  }

  read(written: Written): Reading {
    const report = written(TABLE_DESCRIPTOR);
    const output = written(1);
    if (this.latest?.report !== report || this.latest.output !== output)
      this.latest = { report, output, reading: this.readAnew(report, output) };
    return this.latest.reading;
  }

  private readAnew(report: Bytes, written: Bytes): Reading {
    const { base, run } = this;
    const table = run.drivenShell && readTable(report, run.drivenShell.table, base);
    const printed = run.answersPrintenv && table ? printedFromTable(written, table) : undefined;
    if (run.exports || printed) return { output: written, table, printed };

    const output = run.answersPrintenv ? withPrintenvAnswered(written, base.with(table ?? NO_CHANGES)) : written;
    const reader = this.prepared ?? new OutputReader(base);
    this.prepared = undefined;
    table?.forEach((value, name) => {
      if (value?.includes('\n')) reader.expect(name, value);
    });
    return { output, table, printed: reader.read(output, this.isLate) };
  }
}
