import type { Bytes } from '../base/system.ts';
import type { Fault } from './env-value.ts';

/** What gives the same in any shell. */
export const COMMAND_FOR = new Map([
  ['UID', 'id -u'],
  ['EUID', 'id -u'],
  ['GID', 'id -g'],
  ['EGID', 'id -g'],
  ['HOST', 'uname -n'],
  ['HOSTNAME', 'uname -n'],
  ['HOSTTYPE', 'uname -m'],
]);

/** Whether a shell sets this name for itself, and passes it on to no program. */
export function isShellOnly(name: Bytes): boolean {
  return /^(E?[UG]ID|HOST(NAME|TYPE)?|(OS|MACH|CPU)TYPE|TTY|PPID|S?RANDOM|(EPOCH)?SECONDS|BASH(PID|_SOURCE)?|(BASH|ZSH|KSH)_VERSION)$/.test(
    name,
  );
}

export function shellOnlyFault(unsetNames: readonly Bytes[]): Fault | undefined {
  const name = unsetNames.find(isShellOnly);
  if (name === undefined) return undefined;
  const command = COMMAND_FOR.get(name);
  return {
    cause: `${name} is not set, since only a shell has it`,
    remedy: `move the line to the script${command ? `, and write $(${command}) there` : ''}`,
  };
}
