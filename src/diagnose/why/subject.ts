// The process that `why` is asked about.

import { basename } from 'node:path';
import { ownEnvironment } from '../../hosts/node/system.ts';
import { filesToHook, isHooked, systemHook } from '../../install/setup/hooked-files.ts';
import type { Environment } from '../../launch/base/environment.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import {
  ancestorsOf,
  isSandboxed,
  type Process,
  processesNamed,
  readProcess,
  startingEnvironment,
} from '../../machine/processes.ts';
import { holdsHook } from '../../shell/hook-calls.ts';
import { readShell } from '../../shell/reader/read.ts';
import { familyOf } from '../../shell/startup-files.ts';

import { Refusal, WrongUsage } from '../../user/refusal.ts';

export interface Subject {
  process: Process;
  environment: Environment;
  /** It started this command, so `environment` is what it has now, and not what it started with. */
  isCaller: boolean;
  /** An environment can make a shell run any code, so the script never gets another account's or a sandbox's. */
  isTrusted: boolean;
  /** Further processes of the program that was named. */
  namesakes: Process[];
}

/** Stands in for a caller that /proc does not show, as after `docker exec`. */
const HIDDEN_CALLER: Process = {
  pid: process.ppid,
  parent: 0,
  name: 'the caller',
  args: [],
  started: 0,
  isOwn: true,
  hasEnded: false,
};

export function findSubject({ pid, in: program }: { pid?: string; in?: string }): Subject {
  if (pid !== undefined && program !== undefined) throw new WrongUsage('give either --pid or --in');
  if (pid !== undefined) return subjectOf(withPid(pid), []);
  if (program === undefined) return callerAsSubject(readProcess(process.ppid) ?? HIDDEN_CALLER, []);
  const [first, ...namesakes] = mostTellingFirst(processesNamed(basename(program)));
  if (!first) throw new Refusal(`no process named ${program} is running`, 'start it, or give its --pid');
  return subjectOf(
    first,
    namesakes.filter(({ isOwn }) => isOwn === first.isOwn),
  );
}

export function label({ name, pid }: Pick<Process, 'name' | 'pid'>): string {
  return `${name} (pid ${pid})`;
}

/** Whether this is a shell that evaluates the hook, and so loads after the moment that /proc shows. */
export function loadsUnseen({ process: { name, args, isOwn }, isCaller }: Subject): boolean {
  const hook = familyOf(name);
  if (isCaller || !isOwn || !hook) return false;
  if (args.some((arg) => holdsHook(readShell(arg, hook === 'bash' ? 'sh' : hook)))) return true;
  const isLogin = args.some((arg, index) => (index === 0 ? /^-/ : /^(-[a-z]*l[a-z]*|--login)$/).test(arg));
  const isInteractive = args.slice(1).every((arg) => arg.startsWith('-'));
  const readsFiles = isLogin || hook === 'zsh' || hook === 'fish' || (isInteractive && hook === 'bash');
  if (!readsFiles || args.includes('--norc')) return false;
  return filesToHook(hook, '/etc').some(({ path }) => isHooked(path)) || (isLogin && systemHook('/etc') !== undefined);
}

function withPid(pid: string): Process {
  if (!/^[1-9]\d*$/.test(pid)) throw new WrongUsage(`"${pid}" is not a process id`, 'for a name, use --in');
  const found = readProcess(Number(pid));
  if (!found) throw new Refusal(`no process has the id ${pid}`, 'it may have ended; try --in PROGRAM');
  return found;
}

/** One's own, a program's main process before its helpers, and the latest start. */
function mostTellingFirst(processes: readonly Process[]): Process[] {
  const demerits = (each: Process): number =>
    (each.isOwn ? 0 : 4) +
    (typeof startingEnvironment(each) === 'string' ? 2 : 0) +
    (processes.some(({ pid }) => pid === each.parent) ? 1 : 0);
  return processes
    .map((each) => ({ each, rank: demerits(each) }))
    .sort((a, b) => a.rank - b.rank || b.each.started - a.each.started || b.each.pid - a.each.pid)
    .map(({ each }) => each);
}

function subjectOf(found: Process, namesakes: Process[]): Subject {
  const isAskingShell = found.pid === process.ppid && isShellName(found.name);
  if (isAskingShell || found.pid === process.pid) return callerAsSubject(found, namesakes);
  const environment = startingEnvironment(found);
  if (typeof environment !== 'string')
    return { process: found, environment, isCaller: false, isTrusted: found.isOwn && !isSandboxed(found), namesakes };

  const nearest = ancestorsOf(found).findLast((each) => typeof startingEnvironment(each) !== 'string');
  const remedy = nearest && `its nearest readable ancestor is ${nearest.name}: try --pid ${nearest.pid}`;
  throw new Refusal(`cannot read ${label(found)}: ${environment}`, remedy);
}

function callerAsSubject(caller: Process, namesakes: Process[]): Subject {
  return { process: caller, environment: ownEnvironment(), isCaller: true, isTrusted: true, namesakes };
}
