import { writeFileSync, writeSync } from 'node:fs';
import type { LauncherSystem } from '../../launch/base/system.ts';
import { launch } from '../../launch/launch.ts';
import { toBuffer } from './bytes.ts';
import { exec } from './exec.ts';
import { attempt } from './files.ts';
import { endBySignal } from './signals.ts';
import { ownArguments, ownEnvironment, system } from './system.ts';

const launcherSystem: LauncherSystem = {
  ...system,
  writeStderr: (bytes) => void attempt(() => writeSync(2, toBuffer(bytes))),
  writeStdout: (bytes) => void attempt(() => writeFileSync(1, toBuffer(bytes))),
  writeInherited: (descriptor, bytes) => void attempt(() => writeFileSync(descriptor, toBuffer(bytes))),
  exec,
  endBySignal,
};

// The kernel gives a `#!` program its own path in place of the caller's argv[0].
const argv = ownArguments();
void launch(launcherSystem, { executed: argv[0] ?? '', argv, environment: ownEnvironment() }).then(process.exit);
