import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { failed } from '../../launch/base/errno.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { toBuffer } from './bytes.ts';
import { attempt } from './files.ts';
import { toolEnvironment } from './records.ts';

/** A descriptor to read `bytes` from. */
export function openInput(bytes: Bytes): number {
  return inPrivateDirectory((directory) => {
    const path = join(directory, 'input');
    fs.writeFileSync(path, toBuffer(bytes), { mode: 0o600 });
    return fs.openSync(path, 'r');
  });
}

/** FIFOs, because Node's own pipes are sockets, on which `>/dev/stdout` fails. */
export function openOutputs(limits: ReadonlyMap<number, number>, onOverflow: () => void): Map<number, Output> {
  return inPrivateDirectory((cwd) => {
    execFileSync('mkfifo', [...limits.keys()].map(String), { cwd, env: toolEnvironment(), stdio: 'ignore' });
    return new Map(
      [...limits].map(([number, limit]) => [number, new Output(join(cwd, `${number}`), limit, onOverflow)]),
    );
  });
}

export class Output {
  bytes: Bytes = '';
  readonly childsEnd: number;
  private readonly ownEnd: number;
  private readonly socket: Socket;
  private readonly limit: number;
  private readonly onOverflow: () => void;

  constructor(path: string, limit: number, onOverflow: () => void) {
    this.limit = limit;
    this.onOverflow = onOverflow;
    // Open for writing too, so that it never reports an end, and the descriptor is ours until `close`.
    this.ownEnd = fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_NONBLOCK);
    this.childsEnd = fs.openSync(path, fs.constants.O_WRONLY);
    this.socket = new Socket({ fd: this.ownEnd, writable: false }).on('data', (piece: Buffer) => this.take(piece));
  }

  /** Takes what the pipe holds now; a daemon's later writes do not count. */
  drain(): void {
    const buffer = Buffer.allocUnsafe(1024 * 1024);
    const count = this.socket.destroyed ? 0 : attempt(() => fs.readSync(this.ownEnd, buffer));
    if (count > 0) this.take(buffer.subarray(0, count));
  }

  close(): void {
    this.socket.destroy();
  }

  private take(piece: Buffer): void {
    this.bytes += piece.toString('latin1');
    if (this.bytes.length <= this.limit) return;
    this.close();
    this.onOverflow();
  }
}

/** The files lose their names at once, so a killed process leaves nothing behind. */
function inPrivateDirectory<Result>(use: (directory: string) => Result): Result {
  const usual = attempt(() => fs.mkdtempSync(join(tmpdir(), 'envshim-')));
  const directory = failed(usual) ? fs.mkdtempSync('/dev/shm/envshim-') : usual;
  try {
    return use(directory);
  } finally {
    fs.rmSync(directory, { recursive: true, force: true });
  }
}
