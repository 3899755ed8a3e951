import { copyFileSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { attempt } from '../src/node/files.ts';
import { checkLauncher } from './build/check-launcher.ts';
import { buildDist } from './build/dist.ts';
import { buildNativeLauncher } from './build/native.ts';
import { buildNodeLauncher } from './build/node-launcher.ts';
import { COMMAND, NATIVE_LAUNCHER, NODE_LAUNCHER } from './build/places.ts';

mkdirSync(dirname(NATIVE_LAUNCHER), { recursive: true });
// A tarball travels to machines whose Node is somewhere else.
const isForTarball = process.env.npm_command === 'pack' || process.env.npm_command === 'publish';
await buildNodeLauncher(NODE_LAUNCHER, isForTarball ? '/usr/bin/env node' : process.execPath);
await checkLauncher(NODE_LAUNCHER);
await buildDist();
const launcher = await buildNativeLauncher(NATIVE_LAUNCHER)
  .then(() => checkLauncher(NATIVE_LAUNCHER))
  .then(() => NATIVE_LAUNCHER, fallBack);

// In one step, because links to the old command may be in use.
copyFileSync(launcher, `${COMMAND}.new`);
renameSync(`${COMMAND}.new`, COMMAND);

function fallBack(error: Error & { code?: string }): string {
  rmSync(NATIVE_LAUNCHER, { force: true });
  const cause = error.code === 'ENOENT' ? 'no C compiler was found' : `the C build failed:\n${error.message}\n`;
  const notice =
    `envshim: ${cause}; installing the Node launcher, which is slower and unfit for login shells ` +
    '(install gcc or clang, then install envshim again)\n';
  process.stderr.write(notice);
  // npm hides what an installing package prints.
  if (!process.stderr.isTTY) attempt(() => writeFileSync('/dev/tty', notice, { flag: 'r+' }));
  return NODE_LAUNCHER;
}
