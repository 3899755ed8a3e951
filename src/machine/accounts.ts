import { userInfo } from 'node:os';
import { readAccounts } from '../launch/base/accounts.ts';
import { toText } from '../node/bytes.ts';
import { files } from '../node/files.ts';
import { realPlace } from '../user/paths.ts';

/** The accounts' shells, by real place, with an account's name for each. */
export function loginShells(): Map<string, string> {
  const accounts = readAccounts(files).filter(({ shell }) => shell.startsWith('/'));
  return new Map(accounts.map(({ name, shell }) => [realPlace(toText(shell)), toText(name)]));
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
