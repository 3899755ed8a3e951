// Lines of the script that run, and whose effect ends with it.

import { mentions } from '../../launch/config/words.ts';
import { assignmentsIn, type Command } from './commands.ts';
import type { Evidence, Flaw } from './flaw.ts';

/** The shell itself reads these. In zsh and fish, the lower-case ones are lists that stand for PATH and its kin. */
const READ_BY_SHELL = /^(IFS|PS4|OPTIND|OPTERR|CDPATH|GLOBIGNORE|TIMEFORMAT|BASH_\w+|LC_\w+|_|\w*path|fish_\w+)$/;
const EXPORTS_ALL = /^#!.* -[a-z]*a|\bset +-[a-z]*a|all_?export/i;

export function unusedAssignments({ code, loaded: { base, given } }: Evidence): Flaw[] {
  const [script] = code;
  if (!script || EXPORTS_ALL.test(script.text)) return [];
  const uses = code.flatMap(({ commands }) => commands.flatMap(withoutAssignedNames)).join('\n');
  return script.commands
    .flatMap(assignmentsIn)
    .filter(({ name, isBare }) => isBare && !given.has(name) && !base.has(name) && !READ_BY_SHELL.test(name))
    .filter(({ name }) => !mentions(uses, name))
    .map(({ name, line }) => ({
      source: 'script',
      file: script.path,
      line,
      cause: `${name} is set, but never exported or used`,
      remedy: 'export it, or delete that line',
    }));
}

/** A `umask` or `ulimit` counts for the script's own commands, so one that is undone or in a subshell is let be. */
export function settingsWithoutEffect({ code: [script] }: Evidence): Flaw[] {
  if (!script) return [];
  const lines = script.text.split('\n');
  return script.commands.flatMap((command) => {
    const what = shellSetting(command);
    const isLocal = new RegExp(String.raw`\([^)]*\b${what}\b|^\s*\(\s*\n\s*${what}\b`).test(
      lines.slice(Math.max(command.line - 2, 0), command.line).join('\n'),
    );
    if (!what || isLocal || script.text.includes(`$(${what})`)) return [];
    return {
      source: 'script',
      file: script.path,
      line: command.line,
      cause: `${what} has no effect on your programs, which get only variables`,
      remedy: `move that line to your shell's ${what === 'export -f' ? 'rc file' : 'profile'}`,
    };
  });
}

function shellSetting({ words: [first, ...rest] }: Command): string | undefined {
  if (first === 'umask' || first === 'ulimit') return rest.some((word) => /^[^->]/.test(word)) ? first : undefined;
  return first === 'export' && rest[0] === '-f' ? 'export -f' : undefined;
}

function withoutAssignedNames(command: Command): string[] {
  const bare = assignmentsIn(command).filter(({ isBare }) => isBare);
  return bare.length > 0 ? bare.map(({ value }) => value) : command.words;
}
