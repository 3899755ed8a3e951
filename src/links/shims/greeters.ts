// How a graphical login would miss the shim of its desktop.

import { basename, dirname } from 'node:path';
import { STANDARD_DIRECTORIES } from '../../launch/program/search.ts';
import { type DesktopSession, isDesktopProgram } from '../../machine/desktop.ts';
import { quoteIfNeeded } from '../../node/bytes.ts';
import { realPlace } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { FOR_EVERYONE } from './place.ts';

export interface Miss {
  problem: string;
  remedy: string;
}

/** These start the session before any profile has had a say in PATH. */
const READS_NO_PROFILE = /^(gdm|lightdm)/;

export function bypassingSessions(shim: string, sessions: readonly DesktopSession[]): Miss[] {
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
): Miss[] {
  const name = basename(shim);
  if (!isDesktopProgram(name, sessions) || STANDARD_DIRECTORIES.includes(dirname(shim))) return [];
  if (manager !== undefined && !READS_NO_PROFILE.test(manager)) return [];
  return [
    {
      problem: `${manager ?? 'a greeter such as GDM'} does not search ${shown(dirname(shim))} for ${name}`,
      remedy: `run: envshim add ${quoteIfNeeded(name)} --dir ${FOR_EVERYONE}`,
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
