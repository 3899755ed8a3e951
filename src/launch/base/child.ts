import { type Errno, failed } from './errno.ts';
import { SIGHUP, SIGINT, SIGKILL, SIGQUIT, SIGTERM } from './signals.ts';
import type { Bytes, Child, ChildEvent, ChildRequest, System } from './system.ts';

/** How long a process group has between TERM and KILL. */
export const GRACE_MS = 200;
const GRACE_STEP_MS = 5;
/** A process stuck in the kernel outlives KILL; it must not hold up the launch. */
const REAP_MS = 1000;
const INTERRUPTS = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];

export interface ChildResult {
  ending: ChildEvent;
  output(descriptor: number): Bytes;
}

export interface Supervision {
  deadline: number;
  /** Work that can be done while the child runs. */
  meanwhile?: () => void;
  /** A last look at a child that has run out of time. */
  onTimeout?: (pid: number) => void;
}

/** Runs a child to its exit. If it ends in any other way, nothing of its process group is left. */
export async function runChild(
  system: System,
  request: ChildRequest,
  { deadline, meanwhile, onTimeout }: Supervision,
): Promise<ChildResult | Errno> {
  const child = await system.spawn(request, INTERRUPTS);
  if (failed(child)) return child;
  let ending: ChildEvent | undefined;
  try {
    meanwhile?.();
    ending = await child.wait(deadline - system.now());
    if (ending.kind === 'timed out') onTimeout?.(child.pid);
    return { ending, output: (descriptor) => child.output(descriptor) };
  } finally {
    if (ending?.kind !== 'exited') await stopGroup(system, child);
    child.close();
  }
}

async function stopGroup(system: System, child: Child): Promise<void> {
  const graceEnds = system.now() + GRACE_MS;
  for (let alive = child.signalGroup(SIGTERM); alive && system.now() < graceEnds; alive = child.signalGroup(0)) {
    await system.sleep(GRACE_STEP_MS);
    await child.wait(0);
  }
  child.signalGroup(SIGKILL);
  const reapEnds = system.now() + REAP_MS;
  while (system.now() < reapEnds) {
    const { kind } = await child.wait(reapEnds - system.now());
    if (kind === 'exited' || kind === 'killed') return;
  }
}
