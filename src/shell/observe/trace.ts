// Which line has set a variable. bash and zsh note the values before each command, and fish tells of each change.

import { readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { toText } from '../../hosts/node/bytes.ts';
import { attempt } from '../../hosts/node/files.ts';
import { failed } from '../../launch/base/errno.ts';
import { commandsInOrder, readShellFile } from '../files.ts';
import { isShellsOwn } from '../reader/read.ts';
import { programOf } from '../reader/words.ts';
import { familyOf, filesReadAt } from '../startup-files.ts';
import type { Trial } from './trial.ts';

export const RECORD = '\x1c';
export const FIELD = '\x1f';
/** How the command starts that keeps bash's trace on. */
export const TRACE_GUARD = 'case $-$PS4 in';
/** Only an endless loop writes more. */
const LARGEST_TRACE = 128 * 1024 * 1024;

export interface FileLine {
  file: string;
  line: number;
}

/** A line has set or removed a variable. */
export interface Change extends FileLine {
  /** Null if that left it unset, and undefined if the line was only read. */
  value: string | null | undefined;
}

/** A file that the shell has read. */
export interface FileRead {
  path: string;
  /** The line that sourced it, and those of the same file that called that one. */
  by: FileLine[];
}

interface Trace {
  changes: Map<string, Change[]>;
  files: FileRead[];
  /** The last line that was run. */
  last?: FileLine;
}

/** A command that is still running, and the line that it counts for. */
interface Frame {
  depth: number;
  command: string;
  place: FileLine | undefined;
}

export function traceFileOf({ folder }: Trial): string {
  return join(folder, 'trace');
}

export function readTrace(trial: Trial): Trace {
  const path = traceFileOf(trial);
  const text = attempt(() => (statSync(path).size > LARGEST_TRACE ? '' : readFileSync(path, 'latin1')));
  const records = failed(text)
    ? []
    : toText(text)
        .split(RECORD)
        .map((record) => record.split(FIELD));
  const family = familyOf(trial.shell) ?? 'sh';
  return { sh: byReading, bash: byValues, zsh: byValues, fish: byEvents }[family](trial, records.slice(1));
}

/** Whatever a command is, it has set the names whose values differ at the next one. */
function byValues(trial: Trial, records: readonly string[][]): Trace {
  const names = trial.trace ?? [];
  const changes = new Map(names.map((name): [string, Change[]] => [name, []]));
  const watched = names.map((name) => ({
    name,
    value: '',
    lent: '',
    localFrom: Infinity,
    since: undefined as FileLine | undefined,
  }));
  const files = new Map<string, FileRead>();
  const stack: Frame[] = [];
  const isTrueLine = lineChecker(trial);
  let last: FileLine | undefined;
  let nesting = 1;
  for (const [subshell, calls, inside = '', file = '', line, ...values] of records) {
    const text = values[names.length] ?? '';
    const depth = Number(calls) + nesting;
    // bash repeats the prompt's first character for each `eval`, and that stands at the end of the record before.
    nesting = /^\+*$/.exec(text.slice(text.lastIndexOf('\n') + 1))?.[0].length || 1;
    const [command = ''] = text.split('\n', 1);
    if (subshell !== '0' || command.startsWith(TRACE_GUARD) || text.startsWith('PS4=')) continue;
    for (const [at, each] of watched.entries()) {
      const value = values[at] ?? '';
      // In `NAME=value program`, bash shows the value from its own record on, and then takes it back.
      const isLent = value !== each.value && command.replaceAll("'", '') === each.name + value;
      if (isLent) Object.assign(each, { lent: value, since: each.since ?? last });
      if (each.since && value === each.lent) continue;
      const place = each.since ?? last;
      const earlier = stack.at(-1);
      if (earlier && declaresLocal(earlier.command, each.name))
        each.localFrom = Math.min(each.localFrom, earlier.depth);
      if (depth >= each.localFrom) continue;
      if (place && (value !== each.value || earlier?.command.startsWith(`export ${each.name}=`)))
        note(changes.get(each.name) ?? [], { ...place, value: value === '' ? null : value.slice(1) });
      Object.assign(each, { value, since: undefined, localFrom: Infinity });
    }
    while ((stack.at(-1)?.depth ?? -1) >= depth) stack.pop();
    const caller = stack.at(-1);
    const place = isTrueLine(file, inside, caller) ? { file, line: Number(line) } : caller?.place;
    if (place && !files.has(place.file)) {
      const by = stack.flatMap((frame) => frame.place ?? []).filter((each) => each.file === caller?.place?.file);
      files.set(place.file, { path: place.file, by });
    }
    stack.push({ depth, command, place });
    last = place ?? last;
  }
  return { changes, files: [...files.values()], last };
}

/** bash traces `export NAME=value` in two steps. */
function note(changes: Change[], change: Change): void {
  const latest = changes.at(-1);
  if (latest?.file === change.file && latest.line === change.line) changes.pop();
  changes.push(change);
}

function declaresLocal(command: string, name: string): boolean {
  return command.startsWith('local ') && command.split(/[ =']/).includes(name);
}

/** Code from `eval` or a pipe has lines that no file has, and so have its functions. It counts for the line that ran it. */
function lineChecker({ folder, shell }: Trial): (file: string, inside: string, caller?: Frame) => boolean {
  const isBash = familyOf(shell) === 'bash';
  const known = new Map<string, boolean>();
  return (file, inside, caller) => {
    if (!/^\/(?!dev\/(fd|stdin)|proc\/)/.test(file) || file.startsWith(folder)) return false;
    if (isBash ? /^(builtin |command )?eval /.test(caller?.command ?? '') : inside === '(eval)') return false;
    if (['', 'source', '(anon)'].includes(inside) || inside.endsWith(basename(file))) return true;
    const key = `${inside} ${file}`;
    if (!known.has(key)) known.set(key, defines(file, inside));
    return known.get(key) === true;
  };
}

function defines(file: string, name: string): boolean {
  const text = attempt(() => readFileSync(file, 'utf8'));
  return !failed(text) && [`${name}(`, `${name} (`, `function ${name}`].some((start) => text.includes(start));
}

/** A record without a name comes from a line that calls `eval`, `source` or one of fish's functions, such as `export`. */
function byEvents({ folder, environment, trace: names = [] }: Trial, records: readonly string[][]): Trace {
  const { HOME = '', XDG_CONFIG_HOME = join(HOME, '.config') } = environment;
  const changes = linesRead([join(XDG_CONFIG_HOME, 'fish/fish_variables')], names);
  let caller: FileLine | undefined;
  for (const [name, count, text, stack = ''] of records) {
    const frame = stack.split(/\n(?!\t)/)[name ? 2 : 1] ?? '';
    const [, line, named = ''] = /\n\t.*? (\d+) \D*? ([/~].*|-)$/.exec(frame) ?? [];
    const file = named.replace(/^~/, () => HOME).replace(folder, () => XDG_CONFIG_HOME);
    const isUsers = file.startsWith('/') && !/\/share\/fish\/(config|functions\/\w+)\.fish$|\/\.psub/.test(file);
    const here = isUsers ? { file, line: Number(line) } : undefined;
    if (!name) caller = here ?? caller;
    const earlier = changes.get(name ?? '');
    if (!name || !earlier) continue;
    const value = count === '0' ? null : text;
    const place = here ? pastEval(here, name, caller) : caller && pastEval(caller, name, caller);
    if (place) earlier.push({ ...place, value });
  }
  return { changes, files: [] };
}

/** Inside `eval`, fish counts the lines anew. A line that sets a local variable counts for nothing. */
function pastEval({ file, line }: FileLine, name: string, caller: FileLine | undefined): FileLine | undefined {
  const commands = readShellFile(file, 'fish')?.commands ?? [];
  const here = commands.filter((each) => each.line <= line && line <= each.lastLine);
  const own = here.flatMap(({ assignments }) => assignments).filter((each) => each.name === name);
  if (own.length > 0) return own.every(({ scope }) => scope === 'local') ? undefined : { file, line };
  const runsCode = here.some((each) => /^(eval|source|\.|fish_add_path)$/.test(programOf(each) ?? ''));
  if (runsCode && caller?.file === file && caller.line === line) return caller;
  const computesName = here.some(
    (each) => ['set', 'read', 'export', 'setenv'].includes(programOf(each) ?? '') && each.assignments.length === 0,
  );
  if (computesName) return { file, line };
  const evals = commands.filter((each) => programOf(each) === 'eval').map((each) => each.line);
  return { file, line: caller?.file === file && evals.includes(caller.line) ? caller.line : (evals.at(-1) ?? line) };
}

/** dash names no file in its trace. */
function byReading({ trace: names = [], way }: Trial): Trace {
  const profiles = filesReadAt(way, 'sh').map(({ path }) => path);
  return { changes: linesRead(profiles, names), files: [] };
}

function linesRead(paths: readonly string[], names: readonly string[]): Trace['changes'] {
  const changes = new Map(names.map((name): [string, Change[]] => [name, []]));
  for (const { file, command } of names.length > 0 ? commandsInOrder(paths) : [])
    for (const each of command.assignments)
      if (each.operation !== 'export' && isShellsOwn({ ...each, command }))
        changes.get(each.name)?.push({ file: file.path, line: each.line, value: undefined });
  return changes;
}
