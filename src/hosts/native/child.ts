import { describeErrno, EINTR, EPIPE, type Errno, failed } from '../../launch/base/errno.ts';
import { SIGCHLD } from '../../launch/base/signals.ts';
import type { Bytes, Child, ChildEvent, ChildRequest } from '../../launch/base/system.ts';

/** A pipe that is ready takes this much without blocking. */
export const PIPE_BUF = 4096;
const LARGEST_READ = 64 * 1024;
const LONGEST_POLL_MS = 2 ** 30;

interface Input {
  descriptor: number;
  bytes: Bytes;
  written: number;
}

interface Output {
  descriptor: number;
  /** The descriptor in the child. */
  number: number;
  bytes: Bytes;
  limit: number;
}

export function spawn(request: ChildRequest, interrupts: readonly number[]): Child | Errno {
  const child = new NativeChild();
  const errno = child.start(request, interrupts);
  if (errno === undefined) return child;
  child.close();
  return errno;
}

/** A descriptor of -1 is one that has been closed, which `poll` passes over. */
class NativeChild implements Child {
  pid = 0;
  private signals = -1;
  private readonly inputs: Input[] = [];
  private readonly outputs: Output[] = [];
  private mayHaveEnded = false;
  private ending: ChildEvent | undefined;
  private onOutput: ChildRequest['onOutput'];

  start(
    { path, argv, environment, inputs, outputLimits, onOutput }: ChildRequest,
    interrupts: readonly number[],
  ): Errno | undefined {
    this.onOutput = onOutput;
    const wiring: number[] = [];
    let errno: Errno | undefined;
    inputs.forEach((bytes, number) => {
      errno ??= this.connectInput(number, bytes, wiring);
    });
    outputLimits.forEach((limit, number) => {
      errno ??= this.connectOutput(number, limit, wiring);
    });
    if (errno === undefined) {
      this.signals = host.watchSignals(interrupts.reduce((mask, signal) => mask | (1 << signal), 0));
      this.pid = this.signals < 0 ? this.signals : host.spawn(path, argv, environment, wiring);
    }
    for (let pair = 0; pair < wiring.length; pair += 2) host.close(wiring[pair] as number);
    return this.pid < 0 ? this.pid : errno;
  }

  async wait(milliseconds: number): Promise<ChildEvent> {
    const deadline = host.now() + milliseconds;
    for (let left = milliseconds; !this.ending; ) {
      const event = this.step(Math.max(0, Math.min(Math.ceil(left), LONGEST_POLL_MS)));
      if (event) return event;
      left = deadline - host.now();
      if (left <= 0) break;
    }
    return this.ending ?? { kind: 'timed out' };
  }

  output(descriptor: number): Bytes {
    return this.outputs.find(({ number }) => number === descriptor)?.bytes ?? '';
  }

  signalGroup(signal: number): boolean {
    return host.kill(-this.pid, signal) === 0;
  }

  close(): void {
    this.inputs.forEach(closePipe);
    this.outputs.forEach(closePipe);
    if (this.signals >= 0) host.close(this.signals);
    host.stopWatchingSignals();
  }

  private connectInput(number: number, bytes: Bytes, wiring: number[]): Errno | undefined {
    const ends = host.pipe();
    if (failed(ends)) return ends;
    const input = { descriptor: ends[1], bytes, written: 0 };
    this.inputs.push(input);
    wiring.push(ends[0], number);
    return feed(input);
  }

  private connectOutput(number: number, limit: number, wiring: number[]): Errno | undefined {
    const ends = host.pipe();
    if (failed(ends)) return ends;
    this.outputs.push({ descriptor: ends[0], number, bytes: '', limit });
    wiring.push(ends[1], number);
    return undefined;
  }

  /** Waits once, and serves whatever is ready. */
  private step(milliseconds: number): ChildEvent | undefined {
    const { outputs, inputs } = this;
    const ready = poll([this.signals].concat(outputs.map(descriptorOf)), inputs.map(descriptorOf), milliseconds);
    let bit = 1;
    for (const output of outputs) if (ready & (1 << bit++) && !collect(output)) return { kind: 'overflowed' };
    for (const input of inputs) if (ready & (1 << bit++)) check(feed(input) ?? 0);

    const signal = ready & 1 ? host.readSignal(this.signals) : 0;
    if (signal > 0 && signal !== SIGCHLD) return { kind: 'interrupted', signal };
    if (ready > 1) this.onOutput?.((descriptor) => this.output(descriptor));
    this.mayHaveEnded ||= signal === SIGCHLD;
    const status = this.mayHaveEnded ? host.reap(this.pid) : -1;
    if (status < 0) return undefined;
    this.ending = status & 0x7f ? { kind: 'killed', signal: status & 0x7f } : { kind: 'exited', status: status >> 8 };
    return this.outputs.every(drain) ? undefined : { kind: 'overflowed' };
  }
}

function feed(input: Input): Errno | undefined {
  const written = host.write(input.descriptor, input.bytes.slice(input.written, input.written + PIPE_BUF));
  if (written < 0 && written !== EPIPE) return written;
  input.written += written;
  if (written === EPIPE || input.written >= input.bytes.length) closePipe(input);
  return undefined;
}

/** False once the limit is passed. */
function collect(output: Output): boolean {
  const piece = host.read(output.descriptor, LARGEST_READ);
  if (failed(piece)) return check(piece) === 0;
  output.bytes += piece;
  const fits = output.bytes.length <= output.limit;
  if (piece === '' || !fits) closePipe(output);
  return fits;
}

/** Takes what the pipe holds now. A short read has emptied it, and a daemon's later writes do not count. */
function drain(output: Output): boolean {
  while (isOpen(output) && check(host.poll([output.descriptor], [], 0))) {
    const before = output.bytes.length;
    if (!collect(output)) return false;
    if (output.bytes.length - before < LARGEST_READ) break;
  }
  return true;
}

function poll(readers: number[], writers: number[], milliseconds: number): number {
  const ready = host.poll(readers, writers, milliseconds);
  return ready === EINTR ? 0 : check(ready);
}

/** To go on after such a failure could mean a half-read value. */
function check(result: number): number {
  if (result < 0) throw new Error(describeErrno(result));
  return result;
}

function descriptorOf(pipe: { descriptor: number }): number {
  return pipe.descriptor;
}

function isOpen({ descriptor }: { descriptor: number }): boolean {
  return descriptor >= 0;
}

function closePipe(pipe: { descriptor: number }): void {
  if (isOpen(pipe)) host.close(pipe.descriptor);
  pipe.descriptor = -1;
}
