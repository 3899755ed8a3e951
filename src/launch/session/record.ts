import { isReserved, RECORD } from '../base/own-variables.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import type { RecordedChange } from './recorded-change.ts';

const PREFIX = '1:';
/** The record is a convenience, and must never be what makes an environment too large. */
const SIZE_LIMIT = 32 * 1024;

/** What the loads so far have done to this environment, so that the next one can take it back. */
export interface LoadRecord {
  /** The account and its configuration folder. Anyone else's load builds on this one. */
  owner: Bytes;
  /** XDG_SESSION_ID at the time. */
  login: Bytes;
  /** Oldest first. There are several only if the files mention ENVSHIM_TARGET. */
  targets: Bytes[];
  /** One for each variable. The key is part of the stored format. */
  steps: RecordedChange[];
  /** While a project keeps an edit waiting: a digest of the project tools' signs. */
  waitsFor?: string;
  /** While a project tool may put an earlier PATH back: what the files give for it now, and then what they gave. */
  paths?: Bytes[];
  /** The signs of containers and setgid programs that were there at the time. */
  passed?: Bytes[];
}

/** How 0.4 noted what a virtualenv and direnv had saved: a list, and a digest that is empty for no value. */
interface ChangeOf04 extends RecordedChange {
  saved?: [list: Bytes, entry: Bytes];
  outdated?: string;
}

export function ownerOf({ system, directories }: Context): Bytes {
  return `${system.uid} ${directories.config}`;
}

/** Undefined if it is missing, damaged, of another format or somebody else's. */
export function readRecord(context: Context): LoadRecord | undefined {
  const text = context.inherited.get(RECORD);
  if (!text?.startsWith(PREFIX) || text.length > SIZE_LIMIT || hasForeignEscape(text)) return undefined;
  try {
    const stored: LoadRecord = JSON.parse(text.slice(PREFIX.length));
    const record = stored.steps.some(hasNoteOf04) ? upgrade(stored) : stored;
    if (record.paths?.every(isText) === false || record.passed?.every(isText) === false) return undefined;
    const isWhole = isText(record.login) && record.targets.every(isText) && record.steps.every(isRecordedChange);
    return isWhole && record.owner === ownerOf(context) ? record : undefined;
  } catch {
    return undefined;
  }
}

/** Plain ASCII, which every shell and systemd can pass on. One that is too large loses its changes. */
export function formatRecord(record: LoadRecord): Bytes {
  const json = JSON.stringify(record).replace(/[\x7f-\xff]/g, (byte) => `\\u00${byte.charCodeAt(0).toString(16)}`);
  const fits = PREFIX.length + json.length <= SIZE_LIMIT;
  return fits || (record.steps.length === 0 && !record.paths)
    ? PREFIX + json
    : formatRecord({ ...record, steps: [], paths: undefined });
}

function hasNoteOf04({ saved, outdated }: ChangeOf04): boolean {
  return saved !== undefined || outdated !== undefined;
}

/** No signs match an empty `waitsFor`, so the next prompt loads. */
function upgrade(record: LoadRecord): LoadRecord {
  const upgraded = { ...record };
  upgraded.steps = record.steps.map(({ saved, outdated, ...change }: ChangeOf04) => {
    if (saved && change.name === 'PATH') upgraded.paths = [change.list ?? '', saved[0]];
    else if (saved || outdated !== undefined) {
      upgraded.waitsFor = '';
      if (saved) return { ...change, list: saved[0] };
      return { name: change.name, before: outdated ? change.before : undefined, after: outdated };
    }
    return change;
  });
  return upgraded;
}

/** A NUL, or a character that is no byte, could not go back into an environment. */
function hasForeignEscape(json: Bytes): boolean {
  return json.includes('\\u') && /\\u(0000|(?!00))/.test(json.replaceAll('\\\\', ''));
}

function isRecordedChange({ name, before = '', after = '', list = '' }: RecordedChange): boolean {
  const hasName = isText(name) && name !== '' && !name.includes('=') && !isReserved(name);
  const hasBefore = isText(before) || before.every(Number.isInteger);
  return hasName && hasBefore && isText(after) && isText(list);
}

function isText(value: unknown): value is Bytes {
  return typeof value === 'string';
}
