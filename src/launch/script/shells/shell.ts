import type { Changes, Environment } from '../../base/environment.ts';
import type { Spelling } from '../../base/listing.ts';
import type { Bytes } from '../../base/system.ts';
import type { FactSyntax } from './facts.ts';

/** What envshim knows of a family of shells. Each has a file of its own in this folder. */
export interface Shell {
  /** The programs' names, without a version. */
  names: readonly string[];
  /**
   * Shell code that adds the shell's process id to ENVSHIM_LOADING, sources the script, appends the export table and
   * `TABLE_END` to the table's file, and exits as the script did. Under `exports`, a script that returns has succeeded.
   */
  driver(plan: DriverPlan): Bytes;
  /** Whether the driver survives a script that returns a failure under `set -e`. */
  disarmsErrexit?: boolean;
  /** Variables that keep the driver out of the history, for a shell that records even the command of `-ic`. */
  withoutHistory?: Changes;
  /** The script as one command, so that all of it is read from stdin before any of it runs. */
  asOneCommand(script: Bytes): Bytes;
  table: TableSyntax;
  /** Whether the shell is known to make this difference unasked. */
  isHabit(difference: Difference): boolean;
  dialect: Dialect;
}

export interface DriverPlan {
  /** The path to source. */
  script: Bytes;
  /** The text, if that path is a pipe, which can be read only once. */
  copy: Bytes | undefined;
  table: Bytes;
  exports: boolean;
  /** Whether a function is to stand in for `printenv`. */
  answersPrintenv: boolean;
}

/** How envshim speaks to a shell that evaluates its output. */
export interface Dialect {
  /** Names that the shell does not let a user set, or that mean something else to it. */
  readOnly: ReadonlySet<string>;
  /** Names whose values the shell is known to evaluate as arithmetic. */
  numeric: ReadonlySet<string>;
  /** The command that takes a variable out of the environment, and spares what is the shell's own. */
  remove(name: Bytes): Bytes;
  /** Code that makes the changes, warns of any that would not stay text, and passes in silence over any that the shell refuses. */
  apply(changes: Changes): Bytes;
  /** Code that runs a command, given as words, with `variables` for it alone, and evaluates its output. */
  evaluate(command: readonly Bytes[], variables?: ReadonlyMap<Bytes, Bytes>): Bytes;
  /** Code that runs `code` only if a variable has another value than this. */
  unlessStill(values: Changes, code: Bytes): Bytes;
  /** Code that sets variables which no program inherits. */
  remember(variables: ReadonlyMap<Bytes, Bytes>): Bytes;
  /** Code that runs `code` so that it exports only what it means to, even under `set -a`. */
  withoutExportAll(code: Bytes): Bytes;
  /** Code that has an interactive shell run `ask` before each prompt, unless its test holds or the launcher is gone. */
  beforeEachPrompt(launcher: Bytes, ask: Bytes): Bytes;
  /** How that test is written, for a shell that has such a hook. */
  facts?: FactSyntax;
  /** Code that puts that hook back after the startup files, where there is a shorter way than to define it again. */
  atClosing?: Bytes;
  /** The shell's environment without what the hook has added to it. */
  withoutHook?(environment: Environment): Environment;
}

/** The shell's variable with the code for the closing line. Startup files name it, so it never changes. */
export const CLOSING_CODE = '_envshim_close';
/** Likewise. It has a value from an opening line to a closing line. The first prompt removes both. */
export const IS_OPEN = '_envshim_open';

/** How a shell writes its export table. */
export interface TableSyntax {
  separator: Bytes;
  /** If the shell spells a variable otherwise, that costs only time. */
  spelling: Spelling;
  parse(text: Bytes): Map<Bytes, Bytes>;
}

/** A variable that the shell's table gives otherwise than it was inherited. */
export interface Difference {
  name: Bytes;
  inherited: Bytes | undefined;
  exported: Bytes | undefined;
}

/** Ends every table, to tell a whole one from a part or from none. */
export const TABLE_END = 'exported\n';

/** `NAME=value` and a NUL for each variable, from shells that can list their exports one by one. */
export const RECORDS: TableSyntax = {
  separator: '\0',
  spelling: ['', '=', '', ''],
  parse(text) {
    const table = new Map<Bytes, Bytes>();
    for (const record of text.split('\0')) {
      const equals = record.indexOf('=');
      if (equals > 0) table.set(record.slice(0, equals), record.slice(equals + 1));
    }
    return table;
  },
};

export function wouldEvaluate({ numeric }: Dialect, name: Bytes, value: Bytes | null): boolean {
  return numeric.has(name) && value !== null && !/^-?\d+(\.\d+)?$/.test(value);
}

export function nameSet(names: string): ReadonlySet<string> {
  return new Set(names.trim().split(/\s+/));
}

/** The PATH that a shell makes up when it inherits none. */
export function isDefaultPath({ name, inherited, exported = '' }: Difference): boolean {
  return name === 'PATH' && inherited === undefined && /^(:?(\/usr(\/local)?)?\/s?bin)+$/.test(exported);
}

/** A shell that is not interactive drops the prompts. */
export function isDroppedPrompt({ name, exported }: Difference): boolean {
  return exported === undefined && (name === 'PS1' || name === 'PS2');
}
