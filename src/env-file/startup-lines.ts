// The lines of startup files that still decide a variable after `set` or `unset`. Reading suspects, and a shell judges.

import { basename } from 'node:path';
import { toText } from '../hosts/node/bytes.ts';
import { hasBothLines, isOurLine } from '../install/setup/hook-lines.ts';
import { filesToHook } from '../install/setup/hooked-files.ts';
import { openStartupFile } from '../install/setup/startup-file.ts';
import type { Bytes } from '../launch/base/system.ts';
import { entriesBeyond, isListName } from '../launch/session/lists.ts';
import { accountShell } from '../machine/accounts.ts';
import { isInHome } from '../plan/permissions.ts';
import { discardsValue } from '../shell/effects.ts';
import { commandsInOrder, type FileCommand, readShellFile } from '../shell/files.ts';
import { callsHook } from '../shell/hook-calls.ts';
import { finalVariables, type Observation, observe } from '../shell/observe/observe.ts';
import type { FileLine } from '../shell/observe/trace.ts';
import { bareEnvironment, IN_A_WINDOW, onConsole, TRIAL } from '../shell/observe/trial.ts';
import type { Assignment } from '../shell/reader/tree.ts';
import { familyOf, startupFiles } from '../shell/startup-files.ts';
import { textAt } from '../user/paths.ts';
import { shown } from '../user/places.ts';

/** What a new terminal should have of a variable. */
export interface Expectation {
  name: Bytes;
  wants: 'value' | 'entries' | 'no entries' | 'nothing';
  value: Bytes;
}

/** A remark for each name that a line decides. With no suspect line, no shell is started. */
export async function linesInTheWay(expected: readonly Expectation[]): Promise<Map<Bytes, string>> {
  const shell = accountShell();
  const family = familyOf(shell);
  // A startup file may itself call `set`.
  if (!family || process.env[TRIAL] || expected.length === 0) return new Map();
  // The system's files source long ones, such as bash's completions, which would slow down every `set`.
  const paths = startupFiles(family)
    .filter(({ owner, path }) => owner === 'user' || expected.some(({ name }) => textAt(path).includes(name)))
    .map(({ path }) => path);
  const commands = commandsInOrder(paths, family === 'bash' ? 'sh' : family);
  const suspected = expected.flatMap((each) => {
    const suspect = lastSuspect(commands, each);
    return suspect ? { ...each, suspect } : [];
  });
  if (suspected.length === 0) return new Map();

  const [trace, bare] = [[...new Set(suspected.map(({ name }) => name))], bareEnvironment(shell)];
  const ways = family === 'sh' ? (['login'] as const) : (['terminal', 'login'] as const);
  const trials = await Promise.all(
    ways.map(async (way) => {
      const environment = { ...bare, ...(way === 'login' ? onConsole(2) : IN_A_WINDOW) };
      return { way, ...(await observe({ shell, way, environment, trace })) };
    }),
  );
  return new Map(
    suspected.flatMap(({ suspect, ...each }): [Bytes, string][] => {
      const { name } = each;
      const trial = trials.find((one) => disappoints(one, each));
      const failure = trials.find((one) => one.failure)?.failure;
      if (!trial) return failure ? [[name, `${placeOf(suspect)} may still decide ${name} (${failure})`]] : [];
      const traced = trial.lines.get(name);
      const line = traced && !isHook(traced) ? traced : suspect;
      return [[name, `${placeOf(line)} still decides ${name} in a new ${trial.way} (${remedyFor(line, each)})`]];
    }),
  );
}

function lastSuspect(commands: readonly FileCommand[], expected: Expectation): FileLine | undefined {
  return commands
    .flatMap(({ file, command }) =>
      command.assignments
        .filter((each) => isSuspect(each, file.path, expected))
        .map(({ line }) => ({ file: file.path, line })),
    )
    .at(-1);
}

/** The system sets PATH in every login, and a line that only adds to a list is in nobody's way. */
function isSuspect(assignment: Assignment, file: string, { name, wants, value }: Expectation): boolean {
  const { operation, scope, text } = assignment;
  if (assignment.name !== name || operation === 'export' || scope === 'command' || scope === 'local') return false;
  if (wants === 'no entries') return value.split(':').some((entry) => text.includes(toText(basename(entry))));
  if (wants === 'nothing' && name !== 'PATH') return operation !== 'unset';
  return wants === 'entries' || isListName(name) ? !file.startsWith('/etc/') && discardsValue(assignment) : true;
}

function disappoints(trial: Observation, { name, wants, value }: Expectation): boolean {
  const variables = finalVariables(trial);
  if (!variables) return false;
  const [found, wanted] = [variables[name], toText(value)];
  if (wants === 'nothing') return found !== undefined;
  if (wants === 'value' && !isListName(name)) return found !== wanted;
  const lacking = entriesBeyond(wanted, found);
  return wants === 'no entries' ? lacking.length < wanted.split(':').length : lacking.length > 0;
}

function isHook({ file, line }: FileLine): boolean {
  const code = readShellFile(file);
  if (!code || isOurLine(code.text.split('\n')[line - 1] ?? '')) return true;
  return code.commands.some((command) => command.line === line && callsHook(command));
}

function remedyFor({ file }: FileLine, { name, wants }: Expectation): string {
  if (basename(file) === 'fish_variables') return `it is a universal variable; in fish, run: set -Ue ${name}`;
  if ((wants === 'value' || wants === 'entries') && lacksHookLines())
    return 'delete that line, or run "envshim setup shell", which gives your files the last word';
  return isInHome(file) ? 'delete that line' : 'delete that line, as root';
}

/** 0.4 wrote only one of the two. */
function lacksHookLines(): boolean {
  const files = filesToHook(familyOf(accountShell()) ?? 'sh', '/etc');
  return files.some(({ path, gets }) => !gets && !hasBothLines(openStartupFile(path).text));
}

function placeOf({ file, line }: FileLine): string {
  return `${shown(file)}:${line}`;
}
