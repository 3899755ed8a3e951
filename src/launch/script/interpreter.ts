import { splitWords } from '../config/words.ts';
import { baseName } from '../paths.ts';
import type { Bytes, Files } from '../system.ts';
import { findProgram, inspectCandidate } from '../target/search.ts';

/** The kinds of shell whose export table we can read. `posix` covers sh, dash, bash and BusyBox ash. */
export type Shell = 'posix' | 'zsh' | 'fish';

export interface Shebang {
  /** The interpreter as the script names it: a path, or a name to look up. */
  command: Bytes;
  args: Bytes[];
  shell: Shell | undefined;
}

/** Unlike the kernel, this splits the line into words, as `env -S` would. */
export function parseShebang(script: Bytes): Shebang {
  const end = script.indexOf('\n');
  const words = script.startsWith('#!') ? splitWords(script.slice(2, end < 0 ? undefined : end)) : [];
  const [command = '/bin/sh', ...args] = withoutPlainEnv(words);
  return { command, args, shell: shellAmong([command, ...args]) };
}

/** The interpreter at its path, or else the program of that name; never a shim. */
export function findInterpreter(files: Files, { command }: Shebang, path: Bytes | undefined): Bytes | undefined {
  if (command.includes('/') && typeof inspectCandidate(files, command) !== 'string') return command;
  return findProgram(files, baseName(command), path);
}

/** An `env` that only looks up a name is a process we can do without. */
function withoutPlainEnv(words: Bytes[]): Bytes[] {
  if (baseName(words[0] ?? '') !== 'env') return words;
  const [option = '', ...others] = words.slice(1);
  const rest = [option.replace(/^(-S|--split-string=?)/, ''), ...others].filter(Boolean);
  return rest[0] && isProgramWord(rest[0]) ? rest : [words[0] as Bytes, ...rest];
}

function isProgramWord(word: Bytes): boolean {
  return !word.startsWith('-') && !word.includes('=');
}

function shellAmong(words: readonly Bytes[]): Shell | undefined {
  const first = baseName(words[0] ?? '');
  const isCarrier = first === 'env' || first.startsWith('busybox');
  for (const word of isCarrier ? words.slice(1) : [first]) {
    const name = /^(sh|dash|bash|ash|m?ksh|zsh|fish)([-.\d]*|-static)$/.exec(baseName(word))?.[1];
    if (name) return name === 'zsh' || name === 'fish' ? name : 'posix';
  }
  return undefined;
}
