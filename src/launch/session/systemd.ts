// What envshim knows of the systemd user manager.

import { Entries } from '../base/entries.ts';
import { Environment, isIdentifier } from '../base/environment.ts';
import { failed } from '../base/errno.ts';
import { join } from '../base/paths.ts';
import { readProcessStatus } from '../base/process-status.ts';
import type { Bytes } from '../base/system.ts';
import { decodeUtf8 } from '../config/text.ts';
import type { Context } from '../report/context.ts';

export const MANAGER_TARGET = 'systemd';

const ESCAPES: Record<string, Bytes> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
/** A generator is the child of a process that the manager forks for the purpose. */
const GENERATIONS_TO_MANAGER = 3;

/** systemd wants UTF-8 without noncharacters. */
export function systemdAccepts(name: Bytes, value: Bytes): boolean {
  if (!isIdentifier(name) || decodeUtf8(value) === undefined) return false;
  return !/\xef\xb7[\x90-\xaf]|(\xef|[\xf0-\xf4][\x8f\x9f\xaf\xbf])\xbf[\xbe\xbf]/.test(value);
}

/** systemd refused these before version 247, and they do not survive environment.d. */
export function hasControlCharacters(value: Bytes): boolean {
  return /[^\t\n -~\x80-\xff]/.test(value);
}

/** The output of `systemctl show-environment`, which writes an awkward value as `$'…'`. */
export function parseShownEnvironment(output: Bytes): Environment {
  const unescaped = (_: Bytes, code: Bytes): Bytes =>
    code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (ESCAPES[code] ?? code);
  const entries = output.split('\n').flatMap((line) => {
    const [, start, quoted] = /^(\w+=)(?:\$'(.*)'$)?/s.exec(line) ?? [];
    if (!start) return [];
    return quoted === undefined ? line : start + quoted.replace(/\\([0-7]{3}|.)/gs, unescaped);
  });
  return new Environment(new Entries(entries));
}

export function isManagerRunning(context: Context): boolean {
  return hasRuntimeSocket(context, 'systemd/private');
}

export function hasSessionBus(context: Context): boolean {
  return Boolean(context.inherited.get('DBUS_SESSION_BUS_ADDRESS')) || hasRuntimeSocket(context, 'bus');
}

/** For a generator: tells its manager from an earlier one, whose runtime folder may have outlived it. */
export function identifyManager(context: Context): string {
  const { system, inherited } = context;
  // Some versions put the manager's id here, and others the generator's own.
  const named = Number(inherited.get('SYSTEMD_EXEC_PID'));
  const pid = named > 0 && named !== system.pid ? named : managerAmongAncestors(context);
  return `${pid} ${readProcessStatus(system.files, pid)?.startTime ?? ''}`;
}

function managerAmongAncestors({ system: { files } }: Context): number {
  const parent = readProcessStatus(files, 'self')?.parent ?? 0;
  for (let pid = parent, generation = 0; generation < GENERATIONS_TO_MANAGER; generation++) {
    const status = readProcessStatus(files, pid);
    if (status?.name === 'systemd') return pid;
    pid = status?.parent ?? 0;
  }
  return parent;
}

function hasRuntimeSocket({ system, inherited }: Context, name: Bytes): boolean {
  const runtime = inherited.get('XDG_RUNTIME_DIR');
  return runtime?.startsWith('/') === true && !failed(system.files.stat(join(runtime, name)));
}
