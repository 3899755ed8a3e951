import { nameOf } from '../base/entries.ts';
import { type Changes, type Environment, isVariableName } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';
import {
  endOfFunction,
  isBlankOrComment,
  isShellCode,
  NEXT_TEXT,
  nextRecordPattern,
  unsetNames,
  withoutEscapes,
} from './output-syntax.ts';

export interface Printed {
  /** The last word on each name, unless that merely repeats the inherited value. */
  changes: Changes;
  /** The inherited names that no record gave. */
  unprinted: Bytes[];
  hasRecords: boolean;
  /** The numbers of lines that are no records, up to `MOST_STRAY_LINES`. */
  strayLines: number[];
  hasShellCode: boolean;
}

/** After this many, one search finds the next record: to look at millions of lines would take seconds. */
export const MOST_STRAY_LINES = 1000;
const RECORDS_PER_LOOK_AT_THE_CLOCK = 64;

/** Reads, once, a script's `NAME=value` records. A position is an offset into the output. */
export class OutputReader {
  /** Inherited entries not printed so far, and their names. Most of `printenv`'s output needs no more than this. */
  private readonly awaited = new Map<Bytes, Bytes>();
  /** The known values with line breaks, longest first. The text alone cannot tell where these end. */
  private readonly multiline = new Map<Bytes, Bytes[]>();
  private readonly recorded = new Map<Bytes, Bytes | null>();
  private readonly strays: number[] = [];
  private hasShellCode = false;
  private readonly base: Environment;
  private output: Bytes = '';
  /** The output with `\n` for each NUL, and one more at its end. */
  private lines: Bytes = '';
  private nextNul = -1;
  private nextRecord: RegExp | undefined;

  constructor(base: Environment) {
    this.base = base;
    base.forEach((entry, name) => {
      if (entry.includes('\n')) this.expect(name, entry.slice(name.length + 1));
      else this.awaited.set(entry, name);
    });
  }

  /** Announces a value that has line breaks. Its first line may well be the inherited value. */
  expect(name: Bytes, value: Bytes): void {
    const known = [...(this.multiline.get(name) ?? []), value];
    this.multiline.set(
      name,
      known.sort((one, other) => other.length - one.length),
    );
    this.stopAwaiting(name);
  }

  /** Undefined if time ran out. */
  read(output: Bytes, isLate: () => boolean): Printed | undefined {
    const { awaited } = this;
    const awaitedAtFirst = awaited.size;
    this.output = output;
    this.nextNul = output.indexOf('\0');
    const lines = `${this.nextNul < 0 ? output : output.replaceAll('\0', '\n')}\n`;
    this.lines = lines;

    for (let start = 0, records = 0; start < output.length; ) {
      let end = lines.indexOf('\n', start);
      const line = lines.slice(start, end);
      if ((this.nextNul >= 0 && this.mayGoOn(end)) || !awaited.delete(line)) {
        if (++records % RECORDS_PER_LOOK_AT_THE_CLOCK === 0 && isLate()) return undefined;
        end = this.readRecord(withoutEscapes(line), end);
      }
      start = end + 1;
    }
    return this.summary(awaited.size < awaitedAtFirst);
  }

  /** `end` is where the line ends. Returns where the record does. */
  private readRecord(line: Bytes, end: number): number {
    const name = nameOf(line);
    const start = end - line.length;
    const valueStart = start + name.length + 1;
    const known = this.multiline.get(name)?.find((value) => this.lines.startsWith(`${value}\n`, valueStart));
    if (known) return this.take(name, valueStart, valueStart + known.length);
    if (isVariableName(name)) return this.take(name, valueStart, this.mayGoOn(end) ? this.endBeforeNul(end) : end);
    if (this.base.get(name) === line.slice(name.length + 1)) return this.take(name, valueStart, end);
    if (name.startsWith('BASH_FUNC_') && line.startsWith('() {', name.length + 1))
      return endOfFunction(this.lines, start);
    if (isBlankOrComment(line)) return this.search(NEXT_TEXT, end);

    const removed = unsetNames(line);
    for (const each of removed ?? []) this.record(each, null);
    return removed ? end : this.passOver(line, end);
  }

  private take(name: Bytes, start: number, end: number): number {
    this.record(name, this.lines.slice(start, end));
    return end;
  }

  private record(name: Bytes, value: Bytes | null): void {
    this.recorded.set(name, value);
    this.stopAwaiting(name);
  }

  private stopAwaiting(name: Bytes): void {
    const inherited = this.base.get(name);
    if (inherited !== undefined) this.awaited.delete(`${name}=${inherited}`);
  }

  private passOver(line: Bytes, end: number): number {
    if (this.strays.length === MOST_STRAY_LINES) return this.endBeforeRecord(end);
    // The caller's environment may hold an entry without a name, which `printenv` repeats.
    if (!this.base.hasEntry(line)) this.strays.push(end);
    this.hasShellCode ||= isShellCode(line);
    return end;
  }

  /** Before a NUL, a value goes on until a line looks like a record. */
  private mayGoOn(end: number): boolean {
    if (this.nextNul >= 0 && this.nextNul < end) this.nextNul = this.output.indexOf('\0', end);
    return this.nextNul > end;
  }

  private endBeforeNul(end: number): number {
    return Math.min(this.nextNul, this.endBeforeRecord(end));
  }

  private endBeforeRecord(end: number): number {
    this.nextRecord ??= nextRecordPattern(this.base);
    return this.search(this.nextRecord, end);
  }

  private search(pattern: RegExp, from: number): number {
    pattern.lastIndex = from;
    return pattern.exec(this.lines)?.index ?? this.output.length;
  }

  private summary(repeatedSome: boolean): Printed {
    const { base, recorded } = this;
    const unprinted = [...this.awaited.values()];
    this.multiline.forEach((_, name) => {
      if (base.has(name) && !recorded.has(name)) unprinted.push(name);
    });
    return {
      changes: base.differences(recorded),
      unprinted,
      hasRecords: repeatedSome || recorded.size > 0,
      strayLines: lineNumbers(this.lines, this.strays),
      hasShellCode: this.hasShellCode,
    };
  }
}

function lineNumbers(text: Bytes, positions: readonly number[]): number[] {
  let line = 1;
  return positions.map((position, index) => {
    line += text.slice(positions[index - 1] ?? 0, position).split('\n').length - 1;
    return line;
  });
}
