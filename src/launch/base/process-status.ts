import { failed } from './errno.ts';
import type { Files } from './system.ts';

export interface ProcessStatus {
  parent: number;
  group: number;
  /** The group that has the process's terminal. */
  foregroundGroup: number;
}

/** Undefined if the process is gone, or /proc is missing. */
export function readProcessStatus(files: Files, pid: number | 'self'): ProcessStatus | undefined {
  const status = files.read(`/proc/${pid}/stat`, 512);
  if (failed(status)) return undefined;
  // The fields follow a command name that may itself hold spaces and brackets.
  const [, , parent, group, , , foregroundGroup] = status.bytes.slice(status.bytes.lastIndexOf(')')).split(' ');
  return { parent: Number(parent), group: Number(group), foregroundGroup: Number(foregroundGroup) };
}
