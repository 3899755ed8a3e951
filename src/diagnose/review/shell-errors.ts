// Tells a shell's errors from what a script prints on purpose: only a shell says where in which file it was.

import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { toBytes, toText } from '../../hosts/node/bytes.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { withoutControls } from '../../launch/report/problem.ts';
import { places } from '../../user/places.ts';
import type { Evidence, Flaw } from './flaw.ts';

const MOST_ERRORS = 10;
const LONGEST_LINE = 1000;
/** What a shell calls a script that it gets as a copy. */
const PIPE = /^(\/dev\/fd\/\d+|-|Standard input)$/;
const BASH_ONLY = /^(source|\[\[|declare|shopt|function): not found|Bad substitution|"\(" unexpected/;

/** `origin` is the shell, the file or a built-in, or several of them with colons in between. */
const FORMS = [
  /^(?<origin>.+?): line (?<line>\d+): (?<cause>.+)/, // bash, BusyBox
  /^(?<origin>[^:]+): (?<line>\d+): (?:(?<file>\.?\/[^:]+): (?!not found|Permission))?(?<cause>.+)/, // dash
  /^(?<origin>.+)\[(?<line>\d+)\]: (?<cause>.+)/, // ksh, mksh
  /^(?<origin>.+): (?=syntax error at line (?<line>\d+))(?<cause>.+)/, // ksh
  /^(?<origin>[^:]+)(?::(?<builtin>[^:\s]+))?:(?<line>\d+): (?<cause>.+)/, // zsh
  /^(?<origin>.+) \(line (?<line>\d+)\): ?(?<cause>.*)/, // fish
  /^(?<origin>[^:]+): (?<cause>.+: (?:command )?not found)$/, // an interactive shell
];
/** What a shell's own message says, when it comes from inside a function and so names no file. */
const UNMISTAKABLE = /command not found|^no such file or directory: |^parse error|^bad substitution/;

export function shellErrors(evidence: Evidence): Flaw[] {
  if (evidence.code.length === 0) return [];
  const lines = evidence.stderr.split('\n').map((line) => line.slice(0, LONGEST_LINE));
  const errors = lines.flatMap((_, index) => errorAt(lines, index, evidence) ?? []);
  const distinct = new Map(
    errors.map((error) => [`${error.file}:${error.line ?? error.cause}`, error] as const).reverse(),
  );
  return [...distinct.values()].reverse().slice(0, MOST_ERRORS);
}

function errorAt(lines: readonly string[], index: number, evidence: Evidence): Flaw | undefined {
  for (const form of FORMS) {
    const { origin, file, builtin, line, cause = '' } = form.exec(lines[index] ?? '')?.groups ?? {};
    if (!origin) continue;
    const parts = [...origin.split(': '), ...(file ? [file] : [])].map((part) => inFull(part.replace(/\[\d+\]$/, '')));
    const path = parts.findLast(isShellFile);
    const isFromShell = parts.some(isShell) || (line !== undefined && (path !== undefined || UNMISTAKABLE.test(cause)));
    if (!isFromShell) continue;
    // fish gives the cause on the line before.
    const text = [builtin, cause.trim() || lines[index - 1]?.replace(/^fish: /, '')].filter(Boolean).join(': ');
    const caller = cause.trim() ? undefined : fishCaller(lines.slice(index + 1, index + 5));
    return {
      source: 'script',
      ...locate(caller?.path ? inFull(caller.path) : path, Number(caller?.line ?? line), text, evidence),
      cause: toText(withoutControls(toBytes(text))),
      remedy: BASH_ONLY.test(text) ? 'that needs bash: make the script\'s first line "#!/bin/bash"' : 'mend that line',
    };
  }
  return undefined;
}

/** fish shortens the home to a tilde. */
function inFull(path: string): string {
  return path.startsWith('~/') ? places().home + path.slice(1) : path;
}

function isShell(word: string): boolean {
  return !/\s/.test(word) && isShellName(basename(word));
}

function isShellFile(word: string): boolean {
  return PIPE.test(word) || (word.includes('/') && !isShell(word) && existsSync(word));
}

/** Many of fish's commands are functions, and the line that matters is the one that called them. */
function fishCaller(lines: readonly string[]): Record<string, string> | undefined {
  return /^in function .*\n\tcalled on line (?<line>\d+) of file (?<path>.+)/m.exec(lines.join('\n'))?.groups;
}

/** dash names no file when a built-in fails, so it is the one that has this command on that line. */
function locate(
  path: string | undefined,
  line: number,
  cause: string,
  { code }: Evidence,
): Pick<Flaw, 'file' | 'line'> {
  const script = code[0]?.path ?? '';
  if (path) return { file: PIPE.test(path) ? script : path, line };
  const [command] = cause.split(':');
  const holder = code.find(({ commands }) =>
    commands.some((one) => one.line === line && one.words[0]?.text === command),
  );
  return holder ? { file: holder.path, line } : { file: script };
}
