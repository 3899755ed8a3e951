import { userInfo } from 'node:os';
import { toText } from '../hosts/node/bytes.ts';
import { files } from '../hosts/node/files.ts';
import { readAccounts } from '../launch/base/accounts.ts';
import { realPlace } from '../user/paths.ts';
import { type Login, loginsInNameService, ownLogin } from './name-service.ts';

let known: Login[] | undefined;

/** The accounts' shells, by real place, with an account's name for each. */
export function loginShells(): Map<string, string> {
  known ??= [...localLogins(), ...loginsInNameService()];
  return byPlace(known);
}

/** As `loginShells`, of /etc/passwd and this account only. To ask the name service for the rest starts two programs. */
export function nearbyLoginShells(): Map<string, string> {
  return byPlace([...localLogins(), ...ownLogin()]);
}

function byPlace(logins: readonly Login[]): Map<string, string> {
  const accounts = new Map(logins.map(({ name, shell }) => [shell, name]));
  return new Map([...accounts].flatMap(([shell, name]) => (shell.startsWith('/') ? [[realPlace(shell), name]] : [])));
}

export function isLoginShell(path: string): boolean {
  return loginShells().has(realPlace(path));
}

/** A shim has its shell's name, so this serves for a shimmed shell too. */
export function accountShell(): string {
  try {
    return process.env.SHELL || userInfo().shell || '/bin/sh';
  } catch {
    return '/bin/sh';
  }
}

function localLogins(): Login[] {
  return readAccounts(files).map(({ name, shell }) => ({ name: toText(name), shell: toText(shell) }));
}
