import { basename, dirname, join } from 'node:path';
import { quoteIfNeeded } from '../../hosts/node/bytes.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { isLoginShell } from '../../machine/accounts.ts';
import { isShim, pathDirectories, pickedByPath, sudoOrDoas } from '../../machine/programs.ts';
import { isInHome } from '../../plan/permissions.ts';
import { familyOf } from '../../shell/startup-files.ts';
import { realPath, realPlace, textAt } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { desktopSessions, displayManager } from './desktops.ts';
import { bypassingSessions, missedByGreeter } from './greeters.ts';
import { FOR_EVERYONE } from './place.ts';

/** Why a login would miss a shim, and how to mend that. `add` and `doctor` both say it. */
export interface Advice {
  problem: string;
  remedy: string;
}

export function adviseOnNewShim(shim: string): Advice[] {
  const sessions = desktopSessions();
  return [
    ...shadowing(shim),
    ...bypassingSessions(shim, sessions),
    ...missedByGreeter(shim, sessions, displayManager('/etc')),
    ...(isShellName(basename(shim)) ? shellAdvice(shim) : []),
  ];
}

/** Judges by the order of folders, so that it also serves for a shim that is only planned. */
export function shadowing(shim: string): Advice[] {
  const picked = pickedByPath(basename(shim));
  if ((picked && isShim(picked)) || isLoginShell(shim)) return [];
  const folder = dirname(shim);
  const folders = pathDirectories().map(realPath);
  const position = folders.indexOf(realPath(folder));
  if (position < 0)
    return [{ problem: `${shown(folder)} is not on PATH`, remedy: 'put it at the front of PATH in your profile' }];
  if (!picked || position <= folders.indexOf(realPath(dirname(picked)))) return [];
  return [
    {
      problem: `PATH finds ${shown(picked)} first`,
      remedy: `put ${shown(folder)} before ${shown(dirname(picked))} on PATH`,
    },
  ];
}

function shellAdvice(shim: string): Advice[] {
  if (isLoginShell(shim)) return unlistedShell(shim, '/etc');
  const path = quoteIfNeeded(shim);
  const problem = 'login, ssh and most terminals start the shell that /etc/passwd names';
  // A home may not be mounted yet when its owner logs in, so a shim there is no login shell.
  if (isInHome(shim))
    return familyOf(shim)
      ? [{ problem: `${problem}; the hook reaches those`, remedy: 'run: envshim setup shell' }]
      : [
          {
            problem: `${problem}; for those, first make a shim outside your home, which then names the next step`,
            remedy: `run: envshim add ${basename(shim)} --dir ${FOR_EVERYONE}`,
          },
        ];
  return [
    {
      problem: `${problem}; to make that this shim`,
      remedy: `run: echo ${path} | ${sudoOrDoas()} tee -a /etc/shells && chsh -s ${path}`,
    },
  ];
}

export function unlistedShell(shim: string, etc: string): Advice[] {
  const shells = join(etc, 'shells');
  const listed = textAt(shells).match(/^\/\S+/gm) ?? [];
  if (listed.some((shell) => realPlace(shell) === realPlace(shim))) return [];
  return [
    {
      problem: `${shells} does not list ${shim}, so some logins refuse it as a shell`,
      remedy: `run: echo ${quoteIfNeeded(shim)} | ${sudoOrDoas()} tee -a ${shells}`,
    },
  ];
}
