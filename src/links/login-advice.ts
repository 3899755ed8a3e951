import { basename, dirname, join } from 'node:path';
import { STANDARD_DIRECTORIES } from '../launch/target/search.ts';
import { realPlace, textAt } from '../node/paths.ts';
import { shown } from '../node/places.ts';
import { type DesktopSession, isDesktopProgram } from './desktop.ts';

/** Why a login would miss a shim, and how to mend that. `add` and `doctor` both say it. */
export interface Advice {
  problem: string;
  remedy: string;
}

/** These start the session before any profile has had a say in PATH. */
const READS_NO_PROFILE = /^(gdm|lightdm)/;

export function bypassingSessions(shim: string, sessions: readonly DesktopSession[]): Advice[] {
  const bypassing = sessions.filter(
    ({ program }) =>
      program.startsWith('/') && basename(program) === basename(shim) && realPlace(program) !== realPlace(shim),
  );
  return bypassing.map(({ file, command, program }) => ({
    problem: `${file} starts ${program} by its full path, past the shim`,
    remedy: `change its line to: Exec=${command.replace(new RegExp(`"?${escapeRegExp(program)}"?`), () => quoteForExec(shim))}`,
  }));
}

export function missedByGreeter(
  shim: string,
  sessions: readonly DesktopSession[],
  manager: string | undefined,
): Advice[] {
  const name = basename(shim);
  if (!isDesktopProgram(name, sessions) || STANDARD_DIRECTORIES.includes(dirname(shim))) return [];
  if (manager !== undefined && !READS_NO_PROFILE.test(manager)) return [];
  return [
    {
      problem: `${manager ?? 'a greeter such as GDM'} does not search ${shown(dirname(shim))} for ${name}`,
      remedy: `run: envshim add ${name} --dir /usr/local/bin`,
    },
  ];
}

export function unlistedShell(shim: string, etc: string): Advice[] {
  const shells = join(etc, 'shells');
  if (
    textAt(shells)
      .split('\n')
      .some((line) => line.startsWith('/') && realPlace(line.trim()) === realPlace(shim))
  )
    return [];
  return [
    {
      problem: `${shells} does not list ${shim}, so some logins refuse it as a shell`,
      remedy: `run: echo ${shim} | sudo tee -a ${shells}`,
    },
  ];
}

function escapeRegExp(text: string): string {
  return text.replace(/[^\w/]/g, '\\$&');
}

/** Desktop entries quote as a shell does, and then double each backslash and percent sign. */
function quoteForExec(path: string): string {
  if (/^[\w/.+-]+$/.test(path)) return path;
  return `"${path.replace(/["`$\\]/g, '\\$&').replace(/[\\%]/g, '$&$&')}"`;
}
