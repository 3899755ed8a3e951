import { failed } from '../base/errno.ts';
import { baseName, join } from '../base/paths.ts';
import type { Bytes, FileInfo, Files } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import { decodeText } from './text.ts';
import { FILE_LIMIT } from './text-file.ts';

/** The hook looks before each prompt, so one folder or pattern may cost only so much. */
export const MOST_FILES = 256;
const MOST_TEXT = 32 * 1024;
const MOST_NAMES = 4096;

/** What may stand first in a watched path. Other variables differ from one launch to the next. */
export const LEADING_FOLDER = /^(?:~|\$(HOME|XDG_CONFIG_HOME)|\$\{(HOME|XDG_CONFIG_HOME)\})(?=\/|$)/;

/** A text that changes whenever what a `watch` setting names does. Undefined if nothing is there. */
export function readWatched(context: Context, folder: Bytes, setting: Bytes): Bytes | undefined {
  const { files } = context.system;
  const [start, rest] = locateWatched(context, folder, setting);
  const path = rest ? join(start, rest) : start;
  const file = files.read(path, FILE_LIMIT);
  if (failed(file)) return isPattern(rest) ? survey(files, expand(files, start, rest)) : undefined;
  if (file.info.kind === 'directory') return survey(files, [path]);
  return file.info.kind === 'file' && file.info.size <= FILE_LIMIT ? decodeText(file.bytes) : stampOf(file.info);
}

/** The files that a `watch` setting names. `folder` is where a relative path starts. */
export function watchedFiles(context: Context, folder: Bytes, setting: Bytes): Bytes[] {
  const { files } = context.system;
  const [start, rest] = locateWatched(context, folder, setting);
  const path = rest ? join(start, rest) : start;
  const roots = failed(files.stat(path)) ? expand(files, start, rest) : [path];
  return [...walk(files, roots)].filter(([, { kind }]) => kind === 'file').map(([each]) => each);
}

/** A folder, whose name is never a pattern, and the path from there. */
export function locateWatched({ directories, inherited }: Context, folder: Bytes, setting: Bytes): [Bytes, Bytes] {
  const { home } = directories;
  if (setting.startsWith('/')) return ['/', setting.slice(1)];
  if (home && setting.startsWith('~/')) return [home, setting.slice(2)];
  const leading = LEADING_FOLDER.exec(setting)?.[0];
  if (!leading || !home) return [folder, setting];
  const start = leading.includes('XDG') ? inherited.get('XDG_CONFIG_HOME') || join(home, '.config') : home;
  return [start, setting.slice(leading.length + 1)];
}

/** Each file's name with its text or, once that would be too much, with its size and time. */
function survey(files: Files, roots: readonly Bytes[]): Bytes | undefined {
  let text = '';
  let room = MOST_TEXT;
  const found = walk(files, roots);
  found.forEach((info, path) => {
    // An editor's passing files change a folder's time, which so counts only where some names went unseen.
    if (info.kind === 'directory' && found.size < MOST_FILES) return;
    const file = info.kind === 'file' && info.size <= room ? files.read(path, info.size) : undefined;
    const bytes = file === undefined || failed(file) ? undefined : file.bytes;
    room -= bytes?.length ?? 0;
    text += `# ${baseName(path)}\n${bytes === undefined ? stampOf(info) : decodeText(bytes)}\n`;
  });
  return found.size > 0 ? text : undefined;
}

/** The roots and what is below them, the nearest first. */
function walk(files: Files, roots: readonly Bytes[]): Map<Bytes, FileInfo> {
  const found = new Map<Bytes, FileInfo>();
  const entered = new Set<string>();
  const queue = roots.slice(0, MOST_FILES);
  for (const path of queue) {
    const info = files.stat(path);
    if (failed(info)) continue;
    found.set(path, info);
    if (info.kind !== 'directory' || entered.has(info.id) || queue.length >= MOST_FILES) continue;
    entered.add(info.id);
    const names = namesIn(files, path).filter((name) => name !== '.git');
    queue.push(...names.slice(0, MOST_FILES - queue.length).map((name) => join(path, name)));
  }
  return found;
}

function expand(files: Files, start: Bytes, pattern: Bytes): Bytes[] {
  let paths = [start];
  for (const part of pattern.split('/').filter(Boolean)) {
    const matcher = isPattern(part) ? matcherOf(part) : undefined;
    const matches: Bytes[] = [];
    for (const path of paths) {
      if (matches.length >= MOST_FILES) break;
      const names = matcher ? namesIn(files, path).filter((name) => matcher.test(name)) : [part];
      for (const name of names.slice(0, MOST_FILES - matches.length)) matches.push(join(path, name));
    }
    paths = matches;
  }
  return paths;
}

function isPattern(path: Bytes): boolean {
  return /[*?[]/.test(path);
}

/** As in a shell, only a dot matches a leading dot. Undefined for a range that runs backwards. */
function matcherOf(pattern: Bytes): RegExp | undefined {
  const source = pattern.replace(/\[([!^]?)([^\]]+)\]|\*+|\W/g, (token, not?: string, members?: string) => {
    if (members) return `[${not ? '^' : ''}${members.replaceAll('\\', '\\\\')}]`;
    if (token.startsWith('*')) return '.*';
    return token === '?' ? '.' : `\\${token}`;
  });
  try {
    return new RegExp(`^${pattern.startsWith('.') ? '' : '(?!\\.)'}${source}$`, 's');
  } catch {
    return undefined;
  }
}

function namesIn(files: Files, folder: Bytes): Bytes[] {
  const names = files.list(folder, MOST_NAMES);
  return failed(names) ? [] : names.sort();
}

function stampOf({ size, modified }: FileInfo): string {
  return `${size} ${modified}`;
}
