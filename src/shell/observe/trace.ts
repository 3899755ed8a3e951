// Which line has set a variable. bash and zsh note the values before each command, and fish tells of each change.

import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../hosts/node/files.ts';
import { failed } from '../../launch/base/errno.ts';
import { commandsInOrder, readShellFile } from '../files.ts';
import { isShellsOwn } from '../reader/read.ts';
import { programOf } from '../reader/words.ts';
import { familyOf, filesReadAt } from '../startup-files.ts';
import type { Trial } from './trial.ts';

export const RECORD = '\x1c';
export const FIELD = '\x1f';
/** Only an endless loop writes more. */
const LARGEST_TRACE = 128 * 1024 * 1024;

export interface FileLine {
  file: string;
  line: number;
}

interface Trace {
  lines: Map<string, FileLine>;
  files: string[];
  /** The last line that was run. */
  last?: FileLine;
}

export function traceFileOf({ folder }: Trial): string {
  return join(folder, 'trace');
}

export function readTrace(trial: Trial): Trace {
  const path = traceFileOf(trial);
  const text = attempt(() => (statSync(path).size > LARGEST_TRACE ? '' : readFileSync(path, 'utf8')));
  const records = failed(text) ? [] : text.split(RECORD).map((record) => record.split(FIELD));
  const family = familyOf(trial.shell) ?? 'sh';
  return { sh: byReading, bash: byValues, zsh: byValues, fish: byEvents }[family](trial, records.slice(1));
}

/** Whatever a command is, it has set the names whose values differ at the next one. */
function byValues({ trace: names = [], folder }: Trial, records: readonly string[][]): Trace {
  const watched = names.map((name) => ({ name, value: '', lent: '', since: undefined as FileLine | undefined }));
  const lines = new Map<string, FileLine>();
  const files = new Set<string>();
  let last: FileLine | undefined;
  let earlierCommand = '';
  for (const [subshell, file = '', line, ...values] of records) {
    if (subshell !== '0') continue;
    const [command = ''] = (values[names.length] ?? '').split('\n', 1);
    for (const [at, each] of watched.entries()) {
      const value = values[at] ?? '';
      // In `NAME=value program`, bash shows the value from its own record on, and then takes it back.
      const isLent = value !== each.value && command.replaceAll("'", '') === each.name + value;
      if (isLent) Object.assign(each, { lent: value, since: each.since ?? last });
      if (each.since && value === each.lent) continue;
      const place = each.since ?? last;
      if (place && (value !== each.value || earlierCommand.startsWith(`export ${each.name}=`)))
        lines.set(each.name, place);
      Object.assign(each, { value, since: undefined });
    }
    earlierCommand = command;
    if (!file.startsWith('/') || file.startsWith(folder)) continue;
    last = { file, line: Number(line) };
    files.add(file);
  }
  return { lines, files: [...files], last };
}

/** A record without a name comes from a call of one of fish's functions, such as `export`. */
function byEvents({ folder, environment }: Trial, records: readonly string[][]): Trace {
  const lines = new Map<string, FileLine>();
  const { HOME = '', XDG_CONFIG_HOME = join(HOME, '.config') } = environment;
  let caller: FileLine | undefined;
  for (const [name, stack = ''] of records) {
    const frame = stack.split(/\n(?!\t)/)[name ? 2 : 1] ?? '';
    const [, line, named = ''] = /\n\t.*? (\d+) \D*? ([/~].*|-)$/.exec(frame) ?? [];
    const file = named.replace(/^~/, () => HOME).replace(folder, () => XDG_CONFIG_HOME);
    const place = file.startsWith('/') ? pastEval({ file, line: Number(line) }) : undefined;
    // The copy of such a function has no file.
    const found = file === '' || file.endsWith('/share/fish/config.fish') ? caller : place;
    if (!name) caller = place;
    else if (found) lines.set(name, found);
    else lines.delete(name);
  }
  return { lines, files: [] };
}

/** Inside `eval`, fish counts the lines anew. */
function pastEval({ file, line }: FileLine): FileLine {
  const commands = readShellFile(file, 'fish')?.commands ?? [];
  const isSetHere = commands.some((each) => each.line <= line && line <= each.lastLine && each.words.length > 1);
  return { file, line: isSetHere ? line : (commands.findLast((each) => programOf(each) === 'eval')?.line ?? line) };
}

/** dash names no file in its trace. */
function byReading({ trace: names = [], way }: Trial): Trace {
  const lines = new Map<string, FileLine>();
  const profiles = names.length > 0 ? filesReadAt(way, 'sh').map(({ path }) => path) : [];
  for (const { file, command } of commandsInOrder(profiles))
    for (const each of command.assignments)
      if (names.includes(each.name) && each.operation !== 'export' && isShellsOwn({ ...each, command }))
        lines.set(each.name, { file: file.path, line: each.line });
  return { lines, files: [] };
}
