// Shell files as the reader sees them, and the files that they source.

import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { toText } from '../hosts/node/bytes.ts';
import { attempt } from '../hosts/node/files.ts';
import { describeErrno, failed, isAbsence } from '../launch/base/errno.ts';
import { decodeText } from '../launch/config/text.ts';
import { FILE_LIMIT } from '../launch/config/text-file.ts';
import { matching, realPath } from '../user/paths.ts';
import { places } from '../user/places.ts';
import { isShellsOwn, type PlacedCommand, readShell, type ShellCode, sourcedBy } from './reader/read.ts';
import type { Block, Syntax, Word } from './reader/tree.ts';
import { expandPieces, type LookUp } from './reader/words.ts';

const MOST_FILES = 300;

export interface ShellFile extends ShellCode {
  path: string;
  /** Why none or only a part of it has been read. */
  problem: string | undefined;
}

/** A command, and the file that it stands in. */
export interface FileCommand {
  file: ShellFile;
  command: PlacedCommand;
}

const known = new Map<string, { stamp: string; file: ShellFile }>();

/** Undefined if there is no such file. `reader` is the syntax of the shell that reads it, where the file does not tell. */
export function readShellFile(path: string, reader: Syntax = 'sh'): ShellFile | undefined {
  const unread = (problem: string): ShellFile => ({ ...readShell(''), path, problem });
  const info = attempt(() => statSync(path));
  if (failed(info)) return isAbsence(info) ? undefined : unread(describeErrno(info));
  if (!info.isFile()) return undefined;
  if (info.size > FILE_LIMIT) return unread('larger than 1 MiB');
  const stamp = `${reader} ${info.ino} ${info.size} ${info.ctimeMs}`;
  const earlier = known.get(path);
  if (earlier?.stamp === stamp) return earlier.file;

  const bytes = attempt(() => readFileSync(path, 'latin1'));
  if (failed(bytes)) return unread(describeErrno(bytes));
  const text = toText(decodeText(bytes));
  const file = text.includes('\0') ? unread('not a text file') : shellFile(path, text, reader);
  known.set(path, { stamp, file });
  return file;
}

export function shellFile(path: string, text: string, reader: Syntax = 'sh'): ShellFile {
  const code = readShell(text, syntaxOf(path, text, reader));
  const problem = code.errorLine === undefined ? undefined : `line ${code.errorLine} cannot be parsed`;
  return { ...code, path, problem };
}

export function syntaxOf(path: string, text: string, reader: Syntax = 'sh'): Syntax {
  const named = /^#!.*?\b(fish|zsh)\b/.exec(text)?.[1];
  if (named === 'fish' || /\.fish$|^fish_variables$/.test(basename(path))) return 'fish';
  return named === 'zsh' || /\.zsh$|^\.?z(shenv|profile|shrc|login)$/.test(basename(path)) ? 'zsh' : reader;
}

/** Those of `paths` that exist, each followed by what it sources. */
export function withSourced(paths: readonly string[], reader?: Syntax): ShellFile[] {
  return follow(paths, reader).files;
}

/** The commands of these files, with those of each sourced file after the command that sources it. */
export function commandsInOrder(paths: readonly string[], reader?: Syntax): FileCommand[] {
  return follow(paths, reader).commands;
}

/** What the variable comes to if every assignment in these files runs. Undefined if only a shell can tell. */
export function valueAfter(paths: readonly string[], name: string): string | undefined {
  return follow(paths).lookUp(name) ?? undefined;
}

/** Knows plain variables and loops, as in `for f in ~/.bashrc.d/*; do . "$f"; done`. */
function follow(
  paths: readonly string[],
  reader?: Syntax,
): { files: ShellFile[]; commands: FileCommand[]; lookUp: LookUp } {
  const files = new Map<string, ShellFile>();
  const commands: FileCommand[] = [];
  const { home } = places();
  const variables = new Map<string, string | undefined>([['HOME', home]]);
  const lookUp: LookUp = (name) => (variables.has(name) ? variables.get(name) : (process.env[name] ?? null));

  const visit = (path: string, syntax: Syntax | undefined): void => {
    const file = files.size < MOST_FILES && !files.has(realPath(path)) ? readShellFile(path, syntax) : undefined;
    if (!file) return;
    files.set(realPath(path), file);
    if (basename(path) === 'config.fish') variables.set('__fish_config_dir', dirname(path));
    for (const command of file.commands) {
      commands.push({ file, command });
      for (const each of command.assignments) {
        const [word] = each.value;
        if (!word || !isShellsOwn({ ...each, command }) || (each.operation === 'default' && lookUp(each.name)))
          continue;
        const value = expandPieces(word.pieces, lookUp);
        variables.set(each.name, value && value.length < FILE_LIMIT / 256 ? value : undefined);
      }
      const sourced = sourcedBy(command);
      for (const found of sourced ? pathsOf(sourced, command.blocks, lookUp) : []) visit(found, file.syntax);
    }
  };
  for (const path of paths) visit(path, reader);
  return { files: [...files.values()], commands, lookUp };
}

/** The paths that a word names, for each round of the loop that it stands in. */
export function pathsOf({ pieces }: Word, blocks: readonly Block[], lookUp: LookUp): string[] {
  const loop = blocks.findLast(({ kind, name }) => kind === 'loop' && name);
  const rounds = loop?.words.map((word) => expandPieces(word.pieces, lookUp)) ?? [undefined];
  const paths = rounds.map((round) => expandPieces(pieces, (name) => (name === loop?.name ? round : lookUp(name))));
  // The reader gives one of zsh's qualifiers as `[-]`, or as it stands.
  const patterns = paths.flatMap((path) => path?.replace(/\[-+\]$|\([^()]*\)$/, '') || []);
  return patterns.flatMap((pattern) => matching(resolve(places().home, pattern)));
}
