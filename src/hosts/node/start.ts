import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync } from 'node:fs';
import { constants } from 'node:os';
import { nameOf } from '../../launch/base/entries.ts';
import { isIdentifier } from '../../launch/base/environment.ts';
import { type Errno, failed } from '../../launch/base/errno.ts';
import type { Bytes, ChildEvent, Program } from '../../launch/base/system.ts';
import { shellQuote } from '../../launch/script/shells/posix.ts';
import { isText, toText } from './bytes.ts';
import { openInput } from './channels.ts';
import { attempt, errnoOf } from './files.ts';
import { toRecord } from './records.ts';

/** The highest that every sh can close. */
const TRAMPOLINE_DESCRIPTOR = 9;

export interface Started {
  pid: number;
  ended: Promise<ChildEvent>;
}

/** Starts a program with stdio and the descriptors in `wiring`, keeping its bytes as they are. */
export async function start(
  program: Program,
  wiring: ReadonlyMap<number, number>,
  detached: boolean,
): Promise<Started | Errno> {
  const trampoline = isAllText(program) ? undefined : openInput(trampolineScript(program));
  const wires = trampoline === undefined ? wiring : new Map([...wiring, [TRAMPOLINE_DESCRIPTOR, trampoline]]);
  const { path, argv, environment } = trampoline === undefined ? program : TRAMPOLINE;
  const stdio = Array.from(
    { length: Math.max(2, ...wires.keys()) + 1 },
    (_, number) => wires.get(number) ?? (number <= 2 ? 'inherit' : 'ignore'),
  );
  const [argv0, ...args] = argv.map(toText);
  // Not execa, which takes longer to load than the script to run.
  const options = { argv0, env: toRecord(environment), detached, stdio };
  const subprocess = attempt((): ChildProcess => spawn(toText(path), args, options));
  if (trampoline !== undefined) closeSync(trampoline);
  if (failed(subprocess)) return subprocess;
  if (subprocess.pid === undefined) return errnoOf((await once(subprocess, 'error'))[0]);

  const ended = once(subprocess, 'exit').then(([status, signal]): ChildEvent => {
    return signal
      ? { kind: 'killed', signal: constants.signals[signal as NodeJS.Signals] }
      : { kind: 'exited', status };
  });
  return { pid: subprocess.pid, ended };
}

export function isAllText({ path, argv, environment }: Program): boolean {
  return isText([path, ...argv, ...environment].join('\0'));
}

const TRAMPOLINE: Program = { path: '/bin/sh', argv: ['sh', `/dev/fd/${TRAMPOLINE_DESCRIPTOR}`], environment: [] };

/** Node can pass on UTF-8 only, so other bytes go through a shell that reads them from a file. */
function trampolineScript({ path, argv, environment }: Program): Bytes {
  const named = environment.filter((entry) => nameOf(entry) !== '');
  const fitsShell = (entry: Bytes): boolean => isIdentifier(nameOf(entry));
  const others = named.filter((entry) => !fitsShell(entry));
  const command = [...(others.length > 0 ? ['/usr/bin/env', '--', ...others] : []), path, ...argv.slice(1)];
  return [
    'unset PWD OLDPWD SHLVL',
    ...named.filter(fitsShell).map((entry) => `command export ${shellQuote(entry)}`),
    `exec ${command.map(shellQuote).join(' ')} ${TRAMPOLINE_DESCRIPTOR}<&-\n`,
  ].join('\n');
}
