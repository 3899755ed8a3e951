import { spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { toolEnvironment } from '../../hosts/node/records.ts';
import { system as nodeSystem, ownEnvironment } from '../../hosts/node/system.ts';
import { failed } from '../../launch/base/errno.ts';
import type { Bytes, Child, System } from '../../launch/base/system.ts';
import { linkAt, matching } from '../../user/paths.ts';
import { createRecordingContext, type RecordingContext } from '../../user/recording.ts';

const STDERR = 2;
const LIMIT = 64 * 1024 * 1024;
/** The host names each of a child's pipes after its descriptor. */
const STDERR_PIPE = /\/envshim-\w+\/2 \(deleted\)$/;

/** For a load whose messages the user gets from another load of the same script. */
export function mutedContext(): RecordingContext {
  return createRecordingContext(overhearing(nodeSystem).system, ownEnvironment());
}

/** A system that collects what its children write to stderr. */
export function overhearing(system: System): { system: System; heard(): Bytes } {
  let heard = '';
  const listenTo = (child: Child): Child => ({
    pid: child.pid,
    wait: (milliseconds) => child.wait(milliseconds),
    output: (descriptor) => child.output(descriptor),
    signalGroup: (signal) => child.signalGroup(signal),
    close() {
      heard += child.output(STDERR);
      keepDraining();
      child.close();
    },
  });
  const spawnOverheard: System['spawn'] = async (request, interrupts) => {
    const outputLimits = new Map(request.outputLimits).set(STDERR, LIMIT);
    const child = await system.spawn({ ...request, outputLimits }, interrupts);
    return failed(child) ? child : listenTo(child);
  };
  return { system: { ...system, spawn: spawnOverheard }, heard: () => heard };
}

/** An agent that the script started would die of a pipe that nobody reads. This reader ends with the last writer. */
function keepDraining(): void {
  const pipe = matching('/proc/self/fd/*').find((path) => STDERR_PIPE.test(linkAt(path) ?? ''));
  if (!pipe) return;
  const descriptor = openSync(pipe, 'r');
  spawn('cat', { stdio: [descriptor, 'ignore', 'ignore'], env: toolEnvironment(), cwd: '/', detached: true })
    .on('error', () => {})
    .unref();
  closeSync(descriptor);
}
