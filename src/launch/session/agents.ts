import type { Environment } from '../base/environment.ts';
import { failed } from '../base/errno.ts';
import type { Bytes, Files } from '../base/system.ts';

const BUS_ADDRESS = 'unix:path=';

/** Those of `names` that lead to something running. Without them, the script would start it a second time. */
export function lastingNames(
  files: Files,
  environment: Environment,
  names: readonly Bytes[],
  keep: readonly Bytes[],
): Bytes[] {
  const sockets = names.filter((name) => namesSocket(files, environment.get(name) ?? ''));
  const cameWithSocket = (name: Bytes): boolean =>
    name.endsWith('_PID') && sockets.some((socket) => firstWord(socket) === firstWord(name));
  return names.filter((name) => keep.includes(name) || sockets.includes(name) || cameWithSocket(name));
}

/** As a path, as a D-Bus address, or as the first field of GPG_AGENT_INFO. */
function namesSocket(files: Files, value: Bytes): boolean {
  const isAddress = value.startsWith(BUS_ADDRESS);
  const path = isAddress ? unescape(value.slice(BUS_ADDRESS.length).split(',')[0] ?? '') : value.split(':')[0];
  if (!path?.startsWith('/')) return value.startsWith('unix:abstract=');
  const info = files.stat(path);
  return !failed(info) && info.kind === 'socket';
}

function firstWord(name: Bytes): Bytes | undefined {
  return name.split('_')[0];
}
