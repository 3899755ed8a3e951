import type { Changes, Environment } from '../base/environment.ts';
import { FOLDER_VARIABLES, formatMoves, type Move, readMoves } from '../base/moved-folders.ts';
import { CHANGED, FOLDERS, LOADED, RECORD, TRIED } from '../base/own-variables.ts';
import type { Bytes } from '../base/system.ts';
import { formatRecord, type LoadRecord } from './record.ts';
import { isRemoval, type RecordedChange, valueBefore } from './recorded-change.ts';

const FORMAT = '1';
const NAMES_LIMIT = 16 * 1024;

/** The variables by which a load makes itself known to later processes. */
export const MARKS = [LOADED, CHANGED, RECORD, FOLDERS, TRIED];

export const WITHOUT_MARKS: Changes = new Map(MARKS.map((name) => [name, null]));

/** The latest load among a process's ancestors, if it ran to its end. */
export interface AncestorLoad {
  fingerprint: string;
  target: Bytes;
}

export function ancestorLoad(environment: Environment): AncestorLoad | undefined {
  const [format, fingerprint, ...target] = environment.get(LOADED)?.split(':') ?? [];
  return format === FORMAT && fingerprint ? { fingerprint, target: target.join(':') } : undefined;
}

export function hasLoaded(environment: Environment, fingerprint: string): boolean {
  return ancestorLoad(environment)?.fingerprint === fingerprint;
}

/** The names that loads have set in a process's ancestors, and whether each was new then. */
export function sessionNames(environment: Environment): Map<Bytes, 'added' | 'changed'> {
  const names = new Map<Bytes, 'added' | 'changed'>();
  const list = environment.get(CHANGED);
  if (!list?.startsWith(`${FORMAT}:`)) return names;
  for (const word of list.split(':').slice(1)) {
    if (word.startsWith('+')) names.set(word.slice(1), 'added');
    else names.set(word, 'changed');
  }
  return names;
}

/** The marks for an environment that a load has just changed. `load` is undefined if it did not run to its end. */
export function marksOf(record: LoadRecord, load: AncestorLoad | undefined, loaded: Environment): Changes {
  const marks = new Map<Bytes, Bytes | null>()
    .set(LOADED, load ? `${FORMAT}:${load.fingerprint}:${load.target}` : null)
    .set(CHANGED, formatNames(record.steps))
    .set(RECORD, formatRecord(record));
  const moves = formatMoves(movesIn(record.steps, loaded));
  if (moves !== null || loaded.has(FOLDERS)) marks.set(FOLDERS, moves);
  return marks;
}

function formatNames(recorded: readonly RecordedChange[]): Bytes | null {
  let list = FORMAT;
  for (const change of recorded)
    if (!isRemoval(change)) list += `:${change.before === undefined ? '+' : ''}${change.name}`;
  return list !== FORMAT && list.length <= NAMES_LIMIT ? list : null;
}

/** Earlier moves come first: they know the folder of the login even where the record was lost. */
function movesIn(recorded: readonly RecordedChange[], loaded: Environment): Move[] {
  const moves = loaded.has(FOLDERS) ? readMoves(loaded) : [];
  for (const change of recorded) {
    const { name } = change;
    const to = FOLDER_VARIABLES.includes(name) ? loaded.get(name) : undefined;
    if (to !== undefined && !moves.some((move) => move.name === name))
      moves.push({ name, from: valueBefore(change, to) ?? '', to });
  }
  return moves;
}
