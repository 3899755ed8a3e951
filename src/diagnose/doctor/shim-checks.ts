import { basename } from 'node:path';
import { faultsAmong, findLeftovers } from '../../dotfiles/survey.ts';
import { whenShellsLoad } from '../../install/setup/reach.ts';
import { desktopSessions, displayManager } from '../../install/shims/desktops.ts';
import { bypassingSessions, missedByGreeter } from '../../install/shims/greeters.ts';
import {
  isAnotherAccounts,
  isOutdated,
  NODE_LAUNCHER_REMEDY,
  nodeLauncherInterpreter,
} from '../../install/shims/launcher-copies.ts';
import { unlistedShell } from '../../install/shims/login-advice.ts';
import type { Finding } from '../../install/shims/survey.ts';
import { isLoginShell } from '../../machine/accounts.ts';
import type { Run } from '../../plan/history.ts';
import { readHistory } from '../../plan/history.ts';
import { isInHome } from '../../plan/permissions.ts';
import { entryAt } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { count } from '../../user/wording.ts';
import { type Facts, ok, type Result, warn, warnOr } from './check.ts';

export function checkLauncher({ copies, history }: Facts): Result[] {
  const kind = nodeLauncherInterpreter()
    ? warn('the Node launcher is in use, which is slow and unfit for login shells', NODE_LAUNCHER_REMEDY)
    : ok('the native launcher is in use');
  return [
    ...kind,
    ...copies
      .filter(isOutdated)
      .flatMap((copy) => warn(`${shown(copy)} is an outdated copy`, howToRefresh(copy, history))),
  ];
}

export function checkShims({ shims, reach }: Facts): Result[] {
  if (shims.length === 0) {
    const hasOtherWay = reach.some(({ through }) => through) || whenShellsLoad();
    return hasOtherWay
      ? ok('no program has a shim')
      : warn('no shim, hook or generator loads the files', 'run: envshim setup');
  }
  return shims.flatMap((shim) =>
    shim.state === 'ok' ? ok(`${shown(shim.path)} starts ${shown(shim.target ?? '')}`) : describe(shim, 'fail'),
  );
}

export function checkManifest({ links, unreadable }: Facts): Result[] {
  const leftovers = unreadable.length > 0 ? [] : findLeftovers(readHistory());
  const problems = [
    ...unreadable.map((message): Result => ({ status: 'fail', message })),
    ...faultsAmong(links).map((link) => describe(link, 'warn')),
    ...leftovers.flatMap(({ path, problem, remedy }) => warn(`${shown(path)}: ${problem}`, remedy)),
  ];
  return problems.length > 0
    ? problems
    : ok(links.length > 0 ? `${count(links.length, 'link')} in place` : 'no links are listed');
}

export function checkDesktop({ shims, etc }: Facts): Result[] {
  const sessions = desktopSessions();
  const manager = displayManager(etc);
  const paths = shims.map(({ path }) => path);
  const missed = (path: string): ReturnType<typeof missedByGreeter> =>
    manager ? missedByGreeter(path, sessions, manager, etc) : [];
  // Of several shims with one name, one that a login finds is enough.
  const unlessAnother = (advise: typeof missed): ReturnType<typeof missed> =>
    paths.flatMap((path) =>
      paths.some((other) => basename(other) === basename(path) && advise(other).length === 0) ? [] : advise(path),
    );
  return warnOr(
    [...unlessAnother((path) => bypassingSessions(path, sessions)), ...unlessAnother(missed)],
    'no session file or display manager bypasses a shim',
  );
}

export function checkLoginShells({ shims, etc }: Facts): Result[] {
  const shells = shims.filter(({ path }) => isLoginShell(path));
  const advice = shells.flatMap(({ path }) => unlistedShell(path, etc));
  return warnOr(
    advice,
    shells.length > 0 ? 'each shimmed login shell is a listed one' : 'no account has a shim as its shell',
  );
}

/** `sync` needs a manifest, and the hook makes none. */
function howToRefresh(copy: string, history: readonly Run[]): string {
  if (isAnotherAccounts(copy, history)) return 'another account made it, and renews it with "envshim sync"';
  if (entryAt(places().manifest)) return 'run: envshim sync';
  return isInHome(copy) ? 'run: envshim setup shell' : 'run: envshim setup';
}

function describe({ path, state, problem, remedy }: Finding, status: Result['status']): Result {
  return { status, message: `${shown(path)} is ${state}: ${problem}`, ...(remedy && { remedy }) };
}
