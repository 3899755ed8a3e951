import { baseName, withoutVersion } from '../base/paths.ts';
import type { Bytes, Files } from '../base/system.ts';
import { splitWords } from '../config/words.ts';
import { findProgram, inspectCandidate } from '../program/search.ts';

/** The kinds of shell whose export table we can read. `posix` covers sh, dash, bash and BusyBox ash. */
export type Shell = 'posix' | 'zsh' | 'fish';

const SHELLS = new Map<Bytes, Shell>([
  ...['sh', 'dash', 'bash', 'ash', 'ksh', 'mksh'].map((name) => [name, 'posix'] as const),
  ['zsh', 'zsh'],
  ['fish', 'fish'],
]);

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
  const program = words.length > 0 ? withoutPlainEnv(words) : ['/bin/sh'];
  return { command: program[0] as Bytes, args: program.slice(1), shell: shellAmong(program) };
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
  const names = isCarrier ? words.map(baseName) : [first];
  return names.map((name) => SHELLS.get(withoutVersion(name))).find(Boolean);
}
