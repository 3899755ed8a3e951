import { speedUpDigest } from '../../launch/base/digest.ts';
import { Entries } from '../../launch/base/entries.ts';
import { Environment } from '../../launch/base/environment.ts';
import { speedUpMatching } from '../../launch/base/listing.ts';
import type { Bytes, LauncherSystem } from '../../launch/base/system.ts';
import { launch } from '../../launch/launch.ts';
import { PIPE_BUF, spawn } from './child.ts';
import './built-ins.ts';
import { files, writeAll } from './files.ts';

const STDOUT = 1;
const STDERR = 2;
/** A full pipe or a stopped terminal may cost a message, but not the launch. */
const STDERR_PATIENCE_MS = 100;

speedUpDigest(host.digest);
speedUpMatching(host.matchListing);

const system: LauncherSystem = {
  files,
  uid: -1,
  pid: -1,
  hostName: host.hostName,
  workingDirectory: host.workingDirectory,
  now: host.now,
  sleep: async (milliseconds) => void host.poll([], [], milliseconds),
  spawn: async (request, interrupts) => spawn(request, interrupts),
  writeStderr,
  writeStdout: (bytes) => void writeAll(STDOUT, bytes),
  writeInherited: (descriptor, bytes) => void (host.descriptorFlags(descriptor) === 0 && writeAll(descriptor, bytes)),
  exec: async ({ path, argv, environment }) => host.exec(path, argv, environment),
  endBySignal(signal) {
    host.kill(system.pid, signal);
    // Process 1 does not die of its own signals.
    return host.exit(128 + signal);
  },
};

function writeStderr(bytes: Bytes): void {
  // If the caller closed stderr, the number may by now be one of our own files.
  if (host.descriptorFlags(STDERR) !== 0) return;
  for (let at = 0; at < bytes.length && host.poll([], [STDERR], STDERR_PATIENCE_MS) > 0; at += PIPE_BUF) {
    host.write(STDERR, bytes.slice(at, at + PIPE_BUF));
  }
}

globalThis.main = (executed, argv, environment) => {
  system.uid = host.uid();
  system.pid = host.pid();
  // A rejection leaves the engine with nothing to do, and the C host then takes its last resort.
  void launch(system, { executed, argv, environment: new Environment(new Entries(environment, host)) }).then(host.exit);
};
