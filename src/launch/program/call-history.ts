import { digest } from '../base/digest.ts';
import { type Changes, NO_CHANGES } from '../base/environment.ts';
import { failed } from '../base/errno.ts';
import { CALLS } from '../base/own-variables.ts';
import { withoutVersion } from '../base/paths.ts';
import { readProcessStatus } from '../base/process-status.ts';
import type { Bytes, System } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import type { Call } from './call.ts';

const FORMAT = '1';
const REMEMBERED_MS = 5000;
const NEAR_GENERATIONS = 5;
/** One record per name, because a wrapper's own interpreter may be shimmed too. */
const MOST_RECORDS = 4;
const SHELL_NAMES = new Set(
  'sh ash dash bash rbash zsh fish ksh mksh lksh oksh csh tcsh yash posh osh ysh pwsh xonsh elvish nu'.split(' '),
);

/** A launch as its descendants find it in the environment. */
export interface CallRecord {
  name: string;
  args: string;
  workingDirectory: string;
  pid: number;
  time: number;
  /** How often in a row this target has handed the call back. */
  rounds: number;
  /** The file ids of the targets passed over, and last that of the one started. */
  targets: string[];
}

/** People nest shells with the same arguments on purpose. */
export function isShellName(name: string): boolean {
  return SHELL_NAMES.has(withoutVersion(name));
}

/** This call as it would be recorded if it were new. Undefined for a shell. */
export function recordOf({ system }: Context, { name, args }: Call): CallRecord | undefined {
  if (isShellName(name)) return undefined;
  const here = system.files.stat('.');
  return {
    name: digest(name),
    args: digest(`${args.length} ${args.join('\0')}`),
    workingDirectory: failed(here) ? '' : here.id,
    pid: system.pid,
    time: Math.floor(system.now()),
    rounds: 0,
    targets: [],
  };
}

/** The same call, made moments ago by this process or a near ancestor. */
export function findEarlierCall(context: Context, call: CallRecord): CallRecord | undefined {
  const earlier = recentCalls(context).find(({ name, args }) => name === call.name && args === call.args);
  return earlier && descendsFrom(context.system, earlier.pid) ? earlier : undefined;
}

export function rememberCall(context: Context, call: CallRecord | undefined): Changes {
  if (!call) return NO_CHANGES;
  const others = recentCalls(context).filter(({ name }) => name !== call.name);
  const records = [call].concat(others).slice(0, MOST_RECORDS);
  return new Map<Bytes, Bytes>().set(CALLS, records.map(formatRecord).join(','));
}

function formatRecord({ name, args, workingDirectory, pid, time, rounds, targets }: CallRecord): string {
  return `${FORMAT}:${name}:${args}:${workingDirectory}:${pid}:${time}:${rounds}:${targets.join(':')}`;
}

function recentCalls({ system, inherited }: Context): CallRecord[] {
  return (inherited.get(CALLS)?.split(',') ?? []).flatMap((text) => {
    const [format, name = '', args = '', workingDirectory = '', pid, time, rounds, ...targets] = text.split(':');
    const age = system.now() - Number(time);
    if (format !== FORMAT || !(age >= 0 && age < REMEMBERED_MS)) return [];
    return [
      { name, args, workingDirectory, pid: Number(pid), time: Number(time), rounds: Number(rounds) || 0, targets },
    ];
  });
}

function descendsFrom({ files, pid }: System, ancestor: number): boolean {
  let current = pid;
  for (let generation = 0; generation < NEAR_GENERATIONS && current !== ancestor; generation++) {
    const status = readProcessStatus(files, current);
    // Without /proc, the recent time and the equal arguments have to be enough.
    if (!status) return generation === 0;
    current = status.parent;
  }
  return current === ancestor;
}
