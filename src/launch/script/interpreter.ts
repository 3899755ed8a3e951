import { baseName } from '../base/paths.ts';
import type { Bytes, Files } from '../base/system.ts';
import { splitWords } from '../config/words.ts';
import { followLinks } from '../program/launcher-file.ts';
import { findProgram, inspectCandidate } from '../program/search.ts';
import { shellNamed } from './shells/families.ts';
import type { Shell } from './shells/shell.ts';

export interface Shebang {
  /** The interpreter as the script names it: a path, or a name to look up. */
  command: Bytes;
  args: Bytes[];
}

/** Unlike the kernel, this splits the line into words, as `env -S` would. */
export function parseShebang(script: Bytes): Shebang {
  const end = script.indexOf('\n');
  const words = script.startsWith('#!') ? splitWords(script.slice(2, end < 0 ? undefined : end)) : [];
  const program = words.length > 0 ? withoutPlainEnv(words) : ['/bin/sh'];
  return { command: program[0] as Bytes, args: program.slice(1) };
}

/** The interpreter at its path, or else the program of that name; never a shim. */
export function findInterpreter(files: Files, { command }: Shebang, path: Bytes | undefined): Bytes | undefined {
  if (command.includes('/') && typeof inspectCandidate(files, command) !== 'string') return command;
  return findProgram(files, baseName(command), path);
}

/** The shell that runs the script, if it is one that we know. `sh` may be a link to any of them. */
export function identifyShell(files: Files, { command, args }: Shebang, interpreter: Bytes): Shell | undefined {
  const name = baseName(command);
  if (name === 'env' || name.startsWith('busybox')) return args.map((word) => shellNamed(baseName(word))).find(Boolean);
  const realName = name === 'sh' ? baseName(followLinks(files, interpreter)) : name;
  return shellNamed(realName.startsWith('busybox') ? 'ash' : realName);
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
