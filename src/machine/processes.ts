// Running processes, as /proc shows them.

import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { toText } from '../hosts/node/bytes.ts';
import { Entries } from '../launch/base/entries.ts';
import { Environment } from '../launch/base/environment.ts';

/** The kernel cuts a process's name to this many bytes. */
const NAME_LIMIT = 15;

export interface Process {
  pid: number;
  parent: number;
  session?: number;
  name: string;
  args: string[];
  /** In clock ticks since boot. */
  started: number;
  /** It runs as this account and no other. */
  isOwn: boolean;
  hasEnded: boolean;
}

export type Unreadable = 'permission denied' | 'it has ended' | 'it has overwritten its environment';

/** Undefined if there is none, or it is hidden from this account. */
export function readProcess(pid: number): Process | undefined {
  const [, cutName, rest] = /\((.*)\) (.*)/s.exec(readEntry(pid, 'stat') ?? '') ?? [];
  if (cutName === undefined || rest === undefined) return undefined;
  const fields = rest.split(' ');
  const args = (readEntry(pid, 'cmdline') ?? '').split('\0').filter(Boolean).map(toText);
  const uids = /^Uid:\t(.*)/m.exec(readEntry(pid, 'status') ?? '')?.[1]?.split('\t');
  const name = toText(cutName);
  const spelledOut = args.map((arg) => basename(arg)).find((word) => word.startsWith(name) && !word.includes(' '));
  return {
    pid,
    parent: Number(fields[1]),
    session: Number(fields[3]),
    name: (cutName.length === NAME_LIMIT && spelledOut) || name,
    args,
    started: Number(fields[19]),
    isOwn: uids?.every((uid) => Number(uid) === process.getuid?.()) ?? false,
    hasEnded: fields[0] === 'Z' || fields[0] === 'X',
  };
}

/** What the process was started with. /proc does not show what it has changed since. */
export function startingEnvironment({ pid, hasEnded }: Process): Environment | Unreadable {
  if (hasEnded) return 'it has ended';
  const block = readEntry(pid, 'environ');
  if (block === undefined) return readProcess(pid) ? 'permission denied' : 'it has ended';
  const entries = block.replace(/\0$/, '').split('\0');
  // Chromium and sshd write their titles over it, and pad what is left.
  const isIntact = block === '' || (/^[^=\s]+=/.test(block) && !entries.includes('') && block.endsWith('\0'));
  return isIntact ? new Environment(new Entries(entries.filter(Boolean))) : 'it has overwritten its environment';
}

/** The oldest comes first. */
export function ancestorsOf(descendant: Process): Process[] {
  const parent = readProcess(descendant.parent);
  return parent && parent.started <= descendant.started ? [...ancestorsOf(parent), parent] : [];
}

/** The living processes that have started since this one. */
export function youngerProcesses(): Process[] {
  const startOf = (pid: number): number => Number(/.*\) (.*)/s.exec(readEntry(pid, 'stat') ?? '')?.[1]?.split(' ')[19]);
  const since = startOf(process.pid);
  return livingAmong(allIds().filter((pid) => startOf(pid) >= since));
}

/** The living processes of a program, other than this one. */
export function processesNamed(program: string): Process[] {
  const isCutFrom = (name: string): boolean => name.length === NAME_LIMIT && program.startsWith(name);
  return livingAmong(allIds()).filter(
    ({ pid, name, args: [called = ''] }) =>
      isCutFrom(name) ||
      [name, name.slice(0, NAME_LIMIT), basename(called), basename(readLink(pid, 'exe') ?? '')].includes(program),
  );
}

/** This account's living processes with such a name. */
export function ownProcessesWhose(fits: (name: string) => boolean): Process[] {
  return livingAmong(allIds().filter((pid) => fits(readEntry(pid, 'comm')?.trimEnd() ?? ''))).filter(
    ({ isOwn }) => isOwn,
  );
}

/** As in a Flatpak or a container. */
export function isSandboxed({ pid }: Process): boolean {
  return readLink(pid, 'ns/mnt') !== readLink(process.pid, 'ns/mnt');
}

/** The unit of which this is the process that the user manager started. */
export function userServiceOf({ pid, parent }: Process): string | undefined {
  if (readProcess(parent)?.name !== 'systemd') return undefined;
  return /\/user@\d+\.service\/(?:.*\/)?([^/\n]+\.service)$/m.exec(readEntry(pid, 'cgroup') ?? '')?.[1];
}

function allIds(): number[] {
  return readdirSync('/proc').flatMap((entry) => (/^\d+$/.test(entry) ? Number(entry) : []));
}

function livingAmong(ids: readonly number[]): Process[] {
  return ids.flatMap((pid) => readProcess(pid) ?? []).filter(({ pid, hasEnded }) => pid !== process.pid && !hasEnded);
}

function readEntry(pid: number, entry: string): string | undefined {
  try {
    return readFileSync(`/proc/${pid}/${entry}`, 'latin1');
  } catch {
    return undefined;
  }
}

function readLink(pid: number, entry: string): string | undefined {
  try {
    return readlinkSync(`/proc/${pid}/${entry}`);
  } catch {
    return undefined;
  }
}
