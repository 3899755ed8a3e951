import { nameOf } from '../base/entries.ts';
import { type Environment, isVariableName } from '../base/environment.ts';
import type { Bytes } from '../base/system.ts';

export interface Printed {
  /** The last word on each name, unless that merely repeats the inherited value. */
  changes: Map<Bytes, Bytes | null>;
  /** The inherited names that no record gave. */
  unprinted: Bytes[];
  hasRecords: boolean;
  /** The numbers of lines that are no records. */
  strayLines: number[];
  /** Whether one of those is shell code, as `ssh-agent` and `brew shellenv` print it. */
  hasShellCode: boolean;
}

/** How many records are parsed between two looks at the clock. */
const RECORDS_PER_LOOK = 64;
const MOST_VAIN_SEARCHES = 4;

/** Reads a script's `NAME=value` records. */
export class OutputReader {
  /** Inherited entries not printed so far, and their names. Most of `printenv`'s output needs no more than this. */
  private readonly awaited = new Map<Bytes, Bytes>();
  /** Values with line breaks, as lines. The text alone cannot tell where these end. */
  private readonly multiline = new Map<Bytes, Bytes[][]>();
  private readonly printed: Printed = {
    changes: new Map(),
    unprinted: [],
    hasRecords: false,
    strayLines: [],
    hasShellCode: false,
  };
  private readonly base: Environment;
  private malformedEntries: Set<Bytes> | undefined;

  constructor(base: Environment) {
    this.base = base;
    const { awaited } = this;
    base.forEach((entry, name) => {
      awaited.set(entry, name);
      if (entry.includes('\n')) this.expect(name, entry.slice(name.length + 1));
    });
  }

  /** Announces a value that has line breaks. */
  expect(name: Bytes, value: Bytes): void {
    const known = [...(this.multiline.get(name) ?? []), value.split('\n')];
    this.multiline.set(
      name,
      known.sort((one, other) => other.length - one.length),
    );
    // The inherited entry may be this value's first line. No line holds a NUL, so this key never matches.
    if (this.awaited.delete(`${name}=${this.base.get(name)}`)) this.awaited.set(`\0${name}`, name);
  }

  /** Undefined if time ran out. */
  read(output: Bytes, isLate: () => boolean): Printed | undefined {
    const { awaited, printed } = this;
    const inheritedCount = awaited.size;
    const parts = output.split('\0');
    let linesBefore = 0;
    let records = 0;
    for (let part = 0; part < parts.length; part++) {
      const lines = (parts[part] as Bytes).split('\n');
      const endsInNul = part < parts.length - 1;
      const mayContinue = endsInNul && lines.length > 1;
      for (let index = 0, end = lines.length; index < end; index++) {
        if (!mayContinue && awaited.delete(lines[index] as Bytes)) continue;
        if (++records % RECORDS_PER_LOOK === 0 && isLate()) return undefined;
        index += this.readRecord(lines, index, endsInNul, linesBefore + index + 1);
      }
      linesBefore += lines.length;
    }
    awaited.forEach((name) => void printed.unprinted.push(name));
    printed.hasRecords ||= awaited.size < inheritedCount;
    return printed;
  }

  /** Returns how many lines after this one belong to the record. */
  private readRecord(lines: readonly Bytes[], index: number, endsInNul: boolean, lineNumber: number): number {
    const line = withoutEscapes(lines[index] as Bytes);
    if (line === '') return 0;
    const equals = line.indexOf('=');
    const name = line.slice(0, Math.max(equals, 0));
    const first = line.slice(equals + 1);

    const known = this.multiline
      .get(name)
      ?.find((value) => value.every((text, offset) => text === (offset ? lines[index + offset] : first)));
    if (known) return this.take(name, known);
    if (isVariableName(name))
      return this.take(name, [first, ...(endsInNul ? this.continuation(lines, index + 1) : [])]);
    if (this.base.get(name) === first) return this.take(name, [first]);
    if (name.startsWith('BASH_FUNC_') && first.startsWith('() {')) return functionLength(lines, index);

    const removed = unsetNames(line);
    for (const each of removed ?? []) this.set(each, null);
    if (!removed && !/^[ \t\r]*(#|$)/.test(line) && !this.isMalformedEntry(line)) {
      this.printed.strayLines.push(lineNumber);
      this.printed.hasShellCode ||= /^[ \t]*(export|declare -x|setenv|set -g?x) /.test(line);
    }
    return 0;
  }

  private take(name: Bytes, valueLines: readonly Bytes[]): number {
    this.set(name, valueLines.join('\n'));
    return valueLines.length - 1;
  }

  private set(name: Bytes, value: Bytes | null): void {
    const inherited = this.base.get(name) ?? null;
    this.printed.hasRecords = true;
    if (inherited !== null && !this.awaited.delete(`${name}=${inherited}`)) this.awaited.delete(`\0${name}`);
    if (value === inherited) this.printed.changes.delete(name);
    else this.printed.changes.set(name, value);
  }

  /** Before a NUL, a value goes on until a line looks like a record. */
  private continuation(lines: readonly Bytes[], from: number): Bytes[] {
    let end = from;
    while (end < lines.length && !this.looksLikeRecord(withoutEscapes(lines[end] as Bytes))) end++;
    return lines.slice(from, end);
  }

  private looksLikeRecord(line: Bytes): boolean {
    const name = nameOf(line);
    return (
      isVariableName(name) || this.base.has(name) || name.startsWith('BASH_FUNC_') || unsetNames(line) !== undefined
    );
  }

  /** The caller's environment may hold an entry without a name, which `printenv` repeats. */
  private isMalformedEntry(line: Bytes): boolean {
    this.malformedEntries ??= new Set(this.base.entries);
    return this.malformedEntries.has(line);
  }
}

function unsetNames(line: Bytes): Bytes[] | undefined {
  if (!line.startsWith('unset ')) return undefined;
  const names = line.split(' ').slice(1).filter(Boolean);
  return names.length > 0 && names.every(isVariableName) ? names : undefined;
}

/** Profiles set titles and colours without ending the line. */
function withoutEscapes(line: Bytes): Bytes {
  if (!line.startsWith('\x1b')) return line;
  // biome-ignore lint/suspicious/noControlCharactersInRegex: escape sequences are made of them
  return line.replace(/^(?:\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]P_^][^\x07\x1b]*(?:\x07|\x1b\\)|[ -/]*[0-~])[\x0f\r]*)+/, '');
}

/** bash reformats an exported function so that it ends at a brace in the first column, here-documents aside. */
function functionLength(lines: readonly Bytes[], start: number): number {
  // A `<<` that opens no here-document costs a search to the end, so there is a limit to how often we are fooled.
  let searchesLeft = MOST_VAIN_SEARCHES;
  for (let index = start; index < lines.length; index++) {
    const line = lines[index] as Bytes;
    if (line.startsWith('}')) return index - start;
    const word = searchesLeft > 0 ? /(?:^|[^<])<<-?['"]?([A-Za-z_]\w*)/.exec(line)?.[1] : undefined;
    const end = word === undefined ? index : lines.indexOf(word, index);
    if (end < 0) searchesLeft--;
    else index = end;
  }
  return lines.length - 1 - start;
}
