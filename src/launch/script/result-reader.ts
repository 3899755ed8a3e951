import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import type { Problem } from '../report/problem.ts';
import { TABLE_END } from './driver.ts';
import { guessNotation, TableReader } from './export-table.ts';
import { OutputReader } from './output.ts';
import type { RunPlan, ScriptJob } from './plan.ts';
import { type FinishedScript, type ScriptResult, takeExports, takePrinted } from './result.ts';

/** Reads what a script left behind, doing as much as it can while the script is still there. */
export class ResultReader {
  private readonly context: Context;
  private readonly job: ScriptJob;
  private readonly plan: RunPlan;
  private readers: Readers | undefined;
  private early: Reading | undefined;

  constructor(context: Context, job: ScriptJob, plan: RunPlan) {
    this.context = context;
    this.job = job;
    this.plan = plan;
  }

  /** Takes time in proportion to the environment, so it is called while the script runs. */
  prepare(): void {
    this.readers = this.createReaders();
  }

  /** A shell that has reported its table nearly always goes on to exit with 0, which takes it as long as this. */
  readAhead(output: Bytes, report: Bytes): void {
    if (!this.early && report.endsWith(TABLE_END)) this.early = this.interpret(0, output, report);
  }

  /** Undefined if the deadline passed while the output was read. */
  read(status: number, output: Bytes, report: Bytes): ScriptResult | undefined {
    const { early } = this;
    const isAsForeseen = early && status === 0 && early.output === output && early.report === report;
    const { result, problems } = isAsForeseen ? early : this.interpret(status, output, report);
    for (const problem of problems) this.context.warn(problem);
    return result;
  }

  private interpret(status: number, output: Bytes, report: Bytes): Reading {
    const { script, base } = this.job;
    // Readers serve once.
    const readers = this.readers ?? this.createReaders();
    this.readers = undefined;
    const evidence = { script: script.text, base, shell: this.plan.shebang.shell, table: readers.table?.read(report) };
    const finished: FinishedScript = { path: script.path, status, evidence, problems: [] };
    const isLate = (): boolean => this.context.system.now() > this.plan.deadline;
    const result = readers.output ? takePrinted(finished, readers.output, output, isLate) : takeExports(finished);
    return { output, report, result, problems: finished.problems };
  }

  private createReaders(): Readers {
    const { drivenShell: shell, interpreter, exports } = this.plan;
    const { base } = this.job;
    return {
      table: shell && new TableReader(base, shell, guessNotation(this.context.system.files, shell, interpreter)),
      output: exports ? undefined : new OutputReader(base),
    };
  }
}

interface Readers {
  table: TableReader | undefined;
  output: OutputReader | undefined;
}

interface Reading {
  output: Bytes;
  report: Bytes;
  result: ScriptResult | undefined;
  problems: Problem[];
}
