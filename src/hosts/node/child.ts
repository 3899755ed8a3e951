import { closeSync } from 'node:fs';
import { type Errno, failed } from '../../launch/base/errno.ts';
import type { Bytes, Child, ChildEvent, ChildRequest } from '../../launch/base/system.ts';
import { type Output, openInput, openOutputs } from './channels.ts';
import { attempt, errnoOf } from './files.ts';
import { signalName } from './signals.ts';
import { start } from './start.ts';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export async function spawn(request: ChildRequest, interrupts: readonly number[]): Promise<Child | Errno> {
  const child = new NodeChild(interrupts);
  const errno = await child.start(request).catch(errnoOf);
  if (errno === undefined) return child;
  child.close();
  return errno;
}

class NodeChild implements Child {
  pid = 0;
  private outputs = new Map<number, Output>();
  private readonly listeners: [NodeJS.Signals, () => void][];
  private readonly events: ChildEvent[] = [];
  private ending: ChildEvent | undefined;
  private wake: (() => void) | undefined;

  constructor(interrupts: readonly number[]) {
    this.listeners = interrupts.map((signal) => [
      signalName(signal),
      () => this.report({ kind: 'interrupted', signal }),
    ]);
    for (const [name, listener] of this.listeners) process.on(name, listener);
  }

  async start(request: ChildRequest): Promise<Errno | undefined> {
    const wiring = new Map<number, number>();
    try {
      this.outputs = openOutputs(request.outputLimits, () => this.report({ kind: 'overflowed' }));
      for (const [number, output] of this.outputs) wiring.set(number, output.childsEnd);
      for (const [number, bytes] of request.inputs) wiring.set(number, openInput(bytes));
      const started = await start(request, wiring, true);
      if (failed(started)) return started;
      this.pid = started.pid;
      void started.ended.then((ending) => this.finish(ending));
      return undefined;
    } finally {
      for (const descriptor of wiring.values()) closeSync(descriptor);
    }
  }

  async wait(milliseconds: number): Promise<ChildEvent> {
    if (this.events.length === 0 && !this.ending) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        timer = setTimeout(resolve, Math.max(0, Math.min(milliseconds, LONGEST_TIMER_MS)));
      });
      clearTimeout(timer);
    }
    return this.events.shift() ?? this.ending ?? { kind: 'timed out' };
  }

  output(descriptor: number): Bytes {
    return this.outputs.get(descriptor)?.bytes ?? '';
  }

  signalGroup(signal: number): boolean {
    return attempt(() => process.kill(-this.pid, signal)) === true;
  }

  close(): void {
    for (const output of this.outputs.values()) output.close();
    for (const [name, listener] of this.listeners) process.off(name, listener);
  }

  private report(event: ChildEvent): void {
    this.events.push(event);
    this.wake?.();
  }

  private finish(ending: ChildEvent): void {
    for (const output of this.outputs.values()) output.drain();
    this.ending = ending;
    this.wake?.();
  }
}
