import { failed, isAbsence } from '../base/errno.ts';
import { LOADING } from '../base/own-variables.ts';
import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';

const FORMAT = '1';
/** A sandbox can hide a running load; this keeps such loads from starting each other for ever. */
const MOST_NESTED_LOADS = 3;
/** A script that has passed its time limit still runs its traps. */
const WIND_DOWN_MS = 1000;

/**
 * The value of ENVSHIM_LOADING. It points at a descriptor that the loading process holds, so a
 * daemon that inherits it can see, through /proc, that loading is over.
 */
export interface Exemption {
  token: Bytes;
  end(): void;
}

export function beginExemption(
  context: Context,
  scriptPath: Bytes,
  { deadline, exports }: { deadline: number; exports: boolean },
): Exemption {
  const { system } = context;
  const held = system.files.hold(scriptPath);
  const proof = failed(held) ? '::' : `${system.pid}:${held.descriptor}:${held.id}`;
  const depth = (readToken(context)?.depth ?? 0) + 1;
  return {
    token: `${FORMAT}:${Math.ceil(deadline)}:${depth}:${proof}:${exports ? 'exports' : 'prints'}`,
    end: () => (failed(held) ? undefined : held.release()),
  };
}

/** Whether this process was started by a script that is still being loaded. */
export function isInsideScript(context: Context): boolean {
  const token = readToken(context);
  if (!token) return false;
  if (!token.pid || token.depth >= MOST_NESTED_LOADS) return true;
  const { files } = context.system;
  const held = files.stat(`/proc/${token.pid}/fd/${token.descriptor}`);
  if (!failed(held)) return held.id === token.id;
  // Where /proc is missing or closed to us, the time limit has to stand in for it.
  return !isAbsence(held) || failed(files.stat('/proc/self'));
}

export interface Token {
  depth: number;
  pid: string | undefined;
  descriptor: string | undefined;
  id: string | undefined;
  exports: boolean;
  /** The process id of the script's shell, which its driver adds. */
  shell: number | undefined;
}

/** Undefined once the load's time limit has passed. */
export function readToken({ system, inherited }: Context): Token | undefined {
  const token = inherited.get(LOADING);
  if (token === undefined) return undefined;
  const [format, deadline, depth, pid, descriptor, id, result, shell] = token.split(':');
  return format === FORMAT && system.now() < Number(deadline) + WIND_DOWN_MS
    ? {
        depth: Number(depth),
        pid,
        descriptor,
        id,
        exports: result === 'exports',
        shell: shell ? Number(shell) : undefined,
      }
    : undefined;
}
