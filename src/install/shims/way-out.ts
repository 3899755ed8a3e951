// What `add` tells people to do, should a new shim get in their way.

import { basename } from 'node:path';
import { quoteIfNeeded } from '../../hosts/node/bytes.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { isLoginShell } from '../../machine/accounts.ts';
import { isShim, sudoOrDoas, targetOf } from '../../machine/programs.ts';
import { entryAt, realPath, textAt } from '../../user/paths.ts';
import { desktopSessions, isDesktopProgram } from './desktops.ts';

/** These stand between a login and its desktop. */
const SESSION_STARTERS = ['startx', 'xinit', 'uwsm', 'dbus-run-session', 'dbus-launch'];

export function wayOut(shims: readonly string[], needsRoot: boolean): string[] {
  const sessions = desktopSessions();
  const shells = shims.filter((shim) => isShellName(basename(shim)) || isLoginShell(shim));
  const starters = namesOf(shims).filter((name) => isDesktopProgram(name, sessions) || SESSION_STARTERS.includes(name));
  const [first] = [...starters, ...namesOf(shells)];
  const remove = command('envshim', 'remove', ...namesOf(shims));
  if (first === undefined) return [`To undo this: ${remove}`];

  const choices = [
    `  ENVSHIM_DISABLE=1 ${command(first)}`,
    `  ${remove}`,
    `  ${needsRoot ? `${sudoOrDoas()} ` : ''}${command('rm', ...shims)}`,
  ];
  const opening = 'Should a login fail, switch to a text console (Ctrl+Alt+F3)';
  if (shells.length === 0) return [`${opening} and run one of:`, ...choices];
  return [
    `${opening}.`,
    'If a shim is your login shell, go back to the real one first, or removing the shim locks you out:',
    ...shells.map((shim) => `  ${command('chsh', '-s', realShell(shim))}`),
    'Then run one of:',
    ...choices,
  ];
}

/** chsh takes a shell only as /etc/shells spells it. */
function realShell(shim: string): string {
  const name = basename(shim);
  const target = targetOf(name, shim) ?? '/bin/sh';
  const listed = textAt('/etc/shells').match(/^\/\S+/gm) ?? [];
  const namesakes = listed.filter((path) => basename(path) === name && entryAt(path) && !isShim(path));
  return namesakes.find((path) => realPath(path) === realPath(target)) ?? namesakes[0] ?? target;
}

function namesOf(shims: readonly string[]): string[] {
  return shims.map((shim) => basename(shim));
}

function command(...words: string[]): string {
  return words.map(quoteIfNeeded).join(' ');
}
