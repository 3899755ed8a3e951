import { failed } from './errno.ts';
import type { Files } from './system.ts';

export interface ProcessStatus {
  name: string;
  parent: number;
  group: number;
  /** The group that has the process's terminal. */
  foregroundGroup: number;
  /** Tells it from an earlier process with the same id. */
  startTime: string;
}

/** Undefined if the process is gone, or /proc is missing. */
export function readProcessStatus(files: Files, pid: number | 'self'): ProcessStatus | undefined {
  const status = files.read(`/proc/${pid}/stat`, 512);
  if (failed(status)) return undefined;
  // The fields follow a command name that may itself hold spaces and brackets.
  const nameEnd = status.bytes.lastIndexOf(')');
  const fields = status.bytes.slice(nameEnd).split(' ');
  return {
    name: status.bytes.slice(status.bytes.indexOf('(') + 1, nameEnd),
    parent: Number(fields[2]),
    group: Number(fields[3]),
    foregroundGroup: Number(fields[6]),
    startTime: fields[20] ?? '',
  };
}
