import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { attempt } from '../src/hosts/node/files.ts';
import { checkLauncher } from './build/check-launcher.ts';
import { NoCompiler } from './build/compiler.ts';
import { buildDist } from './build/dist.ts';
import { linkedCLibrary } from './build/licences.ts';
import { buildNativeLauncher } from './build/native.ts';
import { buildNodeLauncher } from './build/node-launcher.ts';
import { COMMAND, NATIVE_LAUNCHER, NODE_LAUNCHER } from './build/places.ts';

mkdirSync(dirname(NATIVE_LAUNCHER), { recursive: true });
// A tarball travels to machines whose Node is somewhere else.
const isForTarball = process.env.npm_command === 'pack' || process.env.npm_command === 'publish';
await buildNodeLauncher(NODE_LAUNCHER, isForTarball ? '/usr/bin/env node' : process.execPath);
await checkLauncher(NODE_LAUNCHER);
const launcher = await buildNativeLauncher(NATIVE_LAUNCHER)
  .then(() => checkLauncher(NATIVE_LAUNCHER))
  .then(() => NATIVE_LAUNCHER, fallBack);
await buildDist(launcher === NATIVE_LAUNCHER ? await linkedCLibrary() : undefined);

// In one step, because links to the old command may be in use.
// Written in one piece, it lies in the page cache in large pieces, which a launch maps faster.
writeFileSync(`${COMMAND}.new`, readFileSync(launcher), { mode: 0o777 });
renameSync(`${COMMAND}.new`, COMMAND);

function fallBack(error: Error): string {
  rmSync(NATIVE_LAUNCHER, { force: true });
  const outcome = 'installing the Node launcher, which is slower and unfit for login shells';
  const remedy = process.env.CC ? `CC names ${error.message}; correct it` : 'install gcc or clang';
  const notice =
    error instanceof NoCompiler
      ? `envshim: no C compiler was found; ${outcome} (${remedy}, then install envshim again)\n`
      : `envshim: the C build failed: ${error.message}\nenvshim: ${outcome}\n`;
  process.stderr.write(notice);
  // npm hides what an installing package prints.
  if (!process.stderr.isTTY) attempt(() => writeFileSync('/dev/tty', notice, { flag: 'r+' }));
  return NODE_LAUNCHER;
}
