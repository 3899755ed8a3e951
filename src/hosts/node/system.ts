import { readFileSync } from 'node:fs';
import { hostname, userInfo } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Environment } from '../../launch/base/environment.ts';
import { failed } from '../../launch/base/errno.ts';
import type { Bytes, System } from '../../launch/base/system.ts';
import { toBytes, toText } from './bytes.ts';
import { attempt, files } from './files.ts';
import { fromRecord } from './records.ts';

export const system: System = {
  files,
  uid: process.geteuid?.() ?? 0,
  pid: process.pid,
  hostName: () => toBytes(hostname()),
  // `process.cwd` would replace the bytes that are not UTF-8.
  workingDirectory: () => files.readLink('/proc/self/cwd'),
  accountHome() {
    const account = attempt(() => userInfo({ encoding: 'buffer' }));
    return failed(account) ? undefined : account.homedir.toString('latin1');
  },
  now: () => Number(process.hrtime.bigint()) / 1e6,
  sleep,
  // Node's sockets and child processes are slow to load, and many commands start nothing.
  spawn: async (request, interrupts) => (await import('./child.ts')).spawn(request, interrupts),
};

/** This process's environment, with the original bytes wherever Node has replaced them by U+FFFD. */
export function ownEnvironment(): Environment {
  const originals = new Map(readStrings('environ').map((bytes) => [toText(bytes), bytes]));
  return fromRecord(process.env, (entry) => originals.get(entry) ?? toBytes(entry));
}

/** The script's path and its arguments, likewise. */
export function ownArguments(): Bytes[] {
  const words = process.argv.slice(1);
  const original = readStrings('cmdline').slice(-words.length);
  return original.length === words.length ? original : words.map(toBytes);
}

function readStrings(file: string): Bytes[] {
  const block = attempt(() => readFileSync(`/proc/self/${file}`, 'latin1'));
  return failed(block) ? [] : block.split('\0').slice(0, -1);
}
