// systemd and sway start each program from their own variables, which stay old. The last result stands in for new ones.

import { type Changes, type Environment, filterChanges, NO_CHANGES } from '../base/environment.ts';
import { failed } from '../base/errno.ts';
import { LOADED, RECORD } from '../base/own-variables.ts';
import { join } from '../base/paths.ts';
import { distrust, writePrivately } from '../base/private-files.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import { formatRecord, readRecord } from './record.ts';

export const GENERATED = 'generated';

const FORMAT = 'v1';
const SIZE_LIMIT = 16 * 1024 * 1024;

export interface Slot {
  name: Bytes;
  /** Tells this manager or desktop from an earlier one, whose file may have outlived it. */
  starter: string;
}

export interface KeptResult {
  starter: string;
  changes: Changes;
  /** What the starter had for the same names. */
  before: Changes;
}

type Row = [name: Bytes, before: Bytes | null, after: Bytes | null];

/** The last result, less what it built on a value that has changed since, as by an edit in environment.d. */
export function recallResult(context: Context, slot: Slot): Changes {
  const kept = readResult(context, slot.name);
  if (kept?.starter !== slot.starter) return NO_CHANGES;
  const { inherited } = context;
  const { changes, before } = kept;
  const valid = filterChanges(changes, (name) => (before.get(name) ?? null) === (inherited.get(name) ?? null));
  if (valid.size === changes.size) return changes;
  const record = readRecord({ ...context, inherited: inherited.with(changes) });
  const steps = record?.steps.filter(({ name }) => valid.has(name)) ?? [];
  return valid.set(LOADED, null).set(RECORD, record ? formatRecord({ ...record, steps }) : null);
}

export function keepResult(context: Context, { name, starter }: Slot, changes: Changes): void {
  const path = runtimePath(context.inherited, name);
  if (path === undefined) return;
  if (changes.size === 0) return void context.system.files.remove(path);
  const rows = [...changes].map(([name, after]): Row => [name, context.inherited.get(name) ?? null, after]);
  const obstacle = writePrivately(context, path, JSON.stringify([FORMAT, starter, rows]));
  if (obstacle) context.warn({ file: path, cause: `cannot be written: ${obstacle}`, starting: 'without it' });
}

export function readGenerated(context: Context): KeptResult | undefined {
  return readResult(context, GENERATED);
}

/** A place among envshim's files that last as long as the account is logged in. */
export function runtimePath(environment: Environment, name: Bytes): Bytes | undefined {
  const runtime = environment.get('XDG_RUNTIME_DIR');
  return runtime?.startsWith('/') ? join(runtime, `envshim/${name}`) : undefined;
}

/** Undefined if there is none that can be trusted and read. */
function readResult({ system, inherited }: Context, name: Bytes): KeptResult | undefined {
  const path = runtimePath(inherited, name);
  const file = path === undefined ? undefined : system.files.read(path, SIZE_LIMIT);
  if (file === undefined || failed(file) || distrust(system, file.info)) return undefined;
  try {
    const [format, starter, rows]: [string, string, Row[]] = JSON.parse(file.bytes);
    if (format !== FORMAT || !rows.every(isRow)) return undefined;
    return {
      starter,
      changes: new Map(rows.map(([name, , after]) => [name, after])),
      before: new Map(rows.map(([name, before]) => [name, before])),
    };
  } catch {
    return undefined;
  }
}

function isRow([name, , after]: Row): boolean {
  return typeof name === 'string' && (after === null || typeof after === 'string');
}
