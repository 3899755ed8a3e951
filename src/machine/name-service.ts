// The accounts that NSS knows, which may be kept in LDAP, SSSD or systemd-homed.

import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { userInfo } from 'node:os';
import { attempt } from '../hosts/node/files.ts';
import { failed } from '../launch/base/errno.ts';
import { targetOf } from './programs.ts';

const LIMIT_MS = 5000;
const MOST_KEYS = 500;

export interface Login {
  name: string;
  shell: string;
}

/** A directory often refuses to list its accounts, so those that have left a trace here are asked for one by one. */
export function loginsInNameService(): Login[] {
  return [...getent([]), ...getent(accountsSeenHere()), ...ownLogin()];
}

/** Names and user ids. */
function accountsSeenHere(): string[] {
  const { SUDO_USER, USER, LOGNAME } = process.env;
  const traces = ['/run/user', '/home'].flatMap((folder) => {
    const names = attempt(() => readdirSync(folder));
    return failed(names) ? [] : names;
  });
  const keys = [process.getuid?.().toString(), SUDO_USER, USER, LOGNAME, ...traces];
  return [...new Set(keys.flatMap((key) => (key && /^\w/.test(key) ? key : [])))].slice(0, MOST_KEYS);
}

/** Whatever it printed counts: one unknown key is enough to make it fail. */
function getent(keys: readonly string[]): Login[] {
  const { stdout } = spawnSync(targetOf('getent') ?? '/usr/bin/getent', ['passwd', ...keys], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: LIMIT_MS,
    killSignal: 'SIGKILL',
    maxBuffer: Infinity,
  });
  return (stdout ?? '').split('\n').flatMap((line) => {
    const [name, , , , , , shell] = line.split(':');
    return name && shell ? { name, shell } : [];
  });
}

/** The C library answers for this account even where getent is missing. */
export function ownLogin(): Login[] {
  try {
    const { username, shell } = userInfo();
    return shell ? [{ name: username, shell }] : [];
  } catch {
    return [];
  }
}
