// What differs from one project tool to the next. The rule that they share is in projects.ts.

import { type Changes, type Environment, NO_CHANGES } from '../base/environment.ts';
import { failed } from '../base/errno.ts';
import { inflateBase64 } from '../base/inflate.ts';
import { parseMessagePack } from '../base/message-pack.ts';
import type { Bytes, Files } from '../base/system.ts';
import { entriesBeyond, entriesOf, withoutOneOfEach } from './lists.ts';

const FILE_LIMIT = 1024 * 1024;
/** What mise leaves outside any project. To unpack it would cost each load. */
const EMPTY_MISE_DIFF = 'eAFrXpyfk9KwOC+1vGFJQWJJxgQASssINA';

/** What a tool has done on entering a project. */
export interface Project {
  /** The names that it has set or removed, each with what leaving will put back. */
  saved: Changes;
  /** What it has added to PATH. */
  entries: readonly Bytes[];
}

export interface ProjectTool {
  /** The variable that changes on entering and on leaving. */
  sign: Bytes;
  /** May throw, if the tool's notes are damaged or of another format. */
  read(sign: Bytes, environment: Environment, files: Files): Project;
  /** On leaving it puts back all of PATH, where others take their own entries out. */
  restoresPath?: true;
  /** Its copy of PATH. It puts a project's entries behind whatever has come in front of that. */
  pathCopy?: Bytes;
}

export const PROJECT_TOOLS: readonly ProjectTool[] = [
  { sign: 'DIRENV_DIFF', read: readDirenv, restoresPath: true },
  { sign: '__MISE_DIFF', read: readMise, pathCopy: '__MISE_ORIG_PATH' },
  { sign: 'CONDA_PREFIX', read: readConda },
  { sign: 'VIRTUAL_ENV', read: readVirtualenv, restoresPath: true },
];

type Values = Record<Bytes, Bytes>;

function readDirenv(diff: Bytes): Project {
  const { p: previous, n: next } = parseJson(inflateBase64(diff)) as { p: Values; n: Values };
  const saved = savedValues(previous, next);
  // A PATH that the project has spelled out is a value like any other.
  if (entriesBeyond(previous.PATH, next.PATH).length > 0) return { saved, entries: [] };
  saved.delete('PATH');
  return { saved, entries: withoutOneOfEach(entriesOf(next.PATH), entriesOf(previous.PATH)) };
}

function readMise(text: Bytes): Project {
  if (text === EMPTY_MISE_DIFF) return { saved: NO_CHANGES, entries: [] };
  const diff = parseMessagePack(inflateBase64(text)) as { old: Values; new: Values; path: Bytes[] };
  const saved = savedValues(diff.old, diff.new);
  saved.delete('PATH');
  return { saved, entries: [...diff.path] };
}

/** conda sets what `conda env config vars` and packages have listed. Packages' scripts keep a CONDA_BACKUP_NAME. */
function readConda(prefix: Bytes, environment: Environment, files: Files): Project {
  const read = (path: Bytes): Record<Bytes, unknown> => {
    const file = files.read(path, FILE_LIMIT);
    return failed(file) ? {} : (parseJson(file.bytes || '{}') as Record<Bytes, unknown>);
  };
  const folder = `${prefix}/etc/conda/env_vars.d`;
  const listed = files.list(folder, Infinity);
  const ofPackages = failed(listed) ? [] : listed.map((name) => read(`${folder}/${name}`));
  const values: Values = Object.assign({}, ...ofPackages, read(`${prefix}/conda-meta/state`).env_vars);

  const saved = new Map<Bytes, Bytes | null>();
  const level = Number(environment.get('CONDA_SHLVL')) - 1;
  for (const [name, value] of Object.entries(values))
    if (value !== '***unset***') saved.set(name, environment.get(`__CONDA_SHLVL_${level}_${name}`) ?? null);
  for (const name of environment.names())
    if (name.startsWith('CONDA_BACKUP_')) saved.set(name.slice('CONDA_BACKUP_'.length), environment.get(name) || null);
  return { saved, entries: [`${prefix}/bin`] };
}

/** `activate` also removes PYTHONHOME, and keeps it where no program can see it. */
function readVirtualenv(folder: Bytes, environment: Environment): Project {
  return { saved: new Map(environment.has('PYTHONHOME') ? [] : [['PYTHONHOME', null]]), entries: [`${folder}/bin`] };
}

function savedValues(before: Values, after: Values): Map<Bytes, Bytes | null> {
  return new Map<Bytes, Bytes | null>([
    ...Object.keys(after).map((name): [Bytes, null] => [name, null]),
    ...Object.entries(before),
  ]);
}

/** What an escape gives beyond ASCII is turned into its bytes. */
function parseJson(json: Bytes): unknown {
  const asBytes = (match: Bytes): Bytes =>
    match === '\\\\' ? match : unescape(encodeURIComponent(JSON.parse(`"${match}"`)));
  return JSON.parse(json.includes('\\u') ? json.replace(/\\\\|(\\u(?!00[0-7])\w{4})+/g, asBytes) : json);
}
