import { VARIABLE_LIMIT } from '../../launch/base/environment.ts';
import { type Errno, failed } from '../../launch/base/errno.ts';
import { readProcessStatus } from '../../launch/base/process-status.ts';
import type { Bytes, Program } from '../../launch/base/system.ts';
import { toBytes, toText } from './bytes.ts';
import { attempt, files } from './files.ts';
import { toRecord } from './records.ts';
import { endBySignal } from './signals.ts';
import { isAllText, start } from './start.ts';

const FORWARDED: NodeJS.Signals[] = ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGUSR1', 'SIGUSR2', 'SIGALRM'];
const ELF_MACHINE = [18, 20] as const;

type Execve = (path: string, argv: string[], environment: Record<string, string>) => never;

/** As near to `execve` as this Node can come. Settles only if the program could not be started. */
export async function exec(program: Program): Promise<Errno> {
  const { execve } = process as { execve?: Execve };
  if (execve && isSureToStart(program)) {
    // Node ignores these, and exec would pass that on; a handled signal goes back to its default.
    for (const signal of ['SIGPIPE', 'SIGXFSZ']) process.on(signal, () => {});
    restoreBlockingStreams();
    attempt(() => execve(toText(program.path), program.argv.map(toText), toRecord(program.environment)));
  }
  return standInFor(program);
}

/** Node makes its pipes and terminals non-blocking, which few programs expect, and has no public way back. */
function restoreBlockingStreams(): void {
  for (const stream of [process.stdin, process.stdout, process.stderr]) {
    (stream as { _handle?: { setBlocking?(blocking: boolean): void } })._handle?.setBlocking?.(true);
  }
}

/** Runs the program as a child, and passes on signals and the way it ends. */
async function standInFor(program: Program): Promise<Errno> {
  const started = await start(program, new Map(), false);
  if (failed(started)) return started;
  for (const signal of FORWARDED) {
    process.on(signal, () => {
      if (!cameFromKeyboard(signal)) attempt(() => process.kill(started.pid, signal));
    });
  }
  const ending = await started.ended;
  if (ending.kind === 'killed') endBySignal(ending.signal);
  process.exit(ending.kind === 'exited' ? ending.status : 1);
}

/** The terminal sends these to the whole foreground group, so the child has its own already. */
function cameFromKeyboard(signal: NodeJS.Signals): boolean {
  if (signal !== 'SIGINT' && signal !== 'SIGQUIT') return false;
  const status = readProcessStatus(files, 'self');
  return status !== undefined && status.group === status.foregroundGroup;
}

/** A failed `process.execve` aborts, so anything in doubt is left to a child. */
function isSureToStart(program: Program): boolean {
  // Linux grants this much under any stack limit; each string also costs a pointer.
  const size = [program.path, ...program.argv, ...program.environment].reduce((sum, text) => sum + text.length + 9, 0);
  if (size >= VARIABLE_LIMIT - 4096 || !isAllText(program)) return false;
  return isNativeProgram(/^#! *(\/[^\s]+)/.exec(startOf(program.path))?.[1] ?? program.path);
}

function isNativeProgram(path: Bytes): boolean {
  const head = startOf(path);
  const loader = /\0(\/[!-~]*\/ld-[!-~]+)\0/.exec(head)?.[1];
  if (files.checkExecutable(path) || (loader && files.checkExecutable(loader))) return false;
  return (
    head.startsWith('\x7fELF') &&
    head.slice(...ELF_MACHINE) === startOf(toBytes(process.execPath)).slice(...ELF_MACHINE)
  );
}

function startOf(path: Bytes): Bytes {
  const file = files.read(path, 4096);
  return failed(file) ? '' : file.bytes;
}
