// The generator's last result, which stands in for the environment that systemd does not hand back to it.

import type { Changes } from '../base/environment.ts';
import { failed } from '../base/errno.ts';
import { join } from '../base/paths.ts';
import { distrust, writePrivately } from '../base/private-files.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';

const FORMAT = 'v1';
const SIZE_LIMIT = 16 * 1024 * 1024;

export interface Generated {
  manager: string;
  changes: Changes;
  /** What systemd had for the same names. */
  before: Changes;
}

type Row = [name: Bytes, before: Bytes | null, after: Bytes | null];

/** Undefined if there is none that can be trusted and read. */
export function readGenerated(context: Context): Generated | undefined {
  const path = pathOf(context);
  const file = path === undefined ? undefined : context.system.files.read(path, SIZE_LIMIT);
  if (file === undefined || failed(file) || distrust(context.system, file.info)) return undefined;
  try {
    const [format, manager, rows]: [string, string, Row[]] = JSON.parse(file.bytes);
    if (format !== FORMAT || !rows.every(isRow)) return undefined;
    return {
      manager,
      changes: new Map(rows.map(([name, , after]) => [name, after])),
      before: new Map(rows.map(([name, before]) => [name, before])),
    };
  } catch {
    return undefined;
  }
}

export function saveGenerated(context: Context, manager: string, changes: Changes): void {
  const path = pathOf(context);
  if (path === undefined) return;
  if (changes.size === 0) return void context.system.files.remove(path);
  const rows = [...changes].map(([name, after]): Row => [name, context.inherited.get(name) ?? null, after]);
  const obstacle = writePrivately(context, path, JSON.stringify([FORMAT, manager, rows]));
  if (obstacle) context.warn({ file: path, cause: `cannot be written: ${obstacle}`, starting: 'without it' });
}

function pathOf({ inherited }: Context): Bytes | undefined {
  const runtime = inherited.get('XDG_RUNTIME_DIR');
  return runtime?.startsWith('/') ? join(runtime, 'envshim/generated') : undefined;
}

function isRow([name, , after]: Row): boolean {
  return typeof name === 'string' && (after === null || typeof after === 'string');
}
