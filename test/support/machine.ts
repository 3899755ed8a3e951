import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import which from 'which';
import { NATIVE_LAUNCHER, NODE_LAUNCHER, ROOT } from '../../scripts/build/places.ts';

export { ROOT };

/** The Node that envshim runs on, which may be older than the test runner needs. */
export const NODE = process.env.TEST_NODE ?? process.execPath;

export const LAUNCHERS = {
  native: process.env.NATIVE_LAUNCHER ?? NATIVE_LAUNCHER,
  node: NODE_LAUNCHER,
};

/** What `.ci/run` installs from conda-forge. Each may call home, so a test runs it under `unshare -n`. */
const FROM_CONDA_FORGE = ['mise', 'starship', 'nu'];
const TOOLS = join(process.env.TEST_TOOLS ?? join(ROOT, 'build/tools'), 'bin');

/** Only the system's own folders, so that a developer's shims and version managers stay out of the tests. */
export function program(name) {
  const path = FROM_CONDA_FORGE.includes(name) ? TOOLS : '/usr/bin:/bin:/usr/sbin:/sbin';
  return which.sync(name, { path, nothrow: true });
}

export const isRoot = process.getuid() === 0;

const CONDITIONS = {
  root: () => isRoot,
  'a mount namespace': () => spawnSync('unshare', ['-m', 'true']).status === 0,
  'a network namespace': () => spawnSync('unshare', ['-n', 'true']).status === 0,
  'the native launcher': () => existsSync(LAUNCHERS.native),
  'the sanitizers': () =>
    spawnSync('cc', ['-fsanitize=address,undefined', '-xc', '-', '-o', '/dev/null'], { input: 'int main(){}' })
      .status === 0,
  strace: () => spawnSync('strace', ['-o', '/dev/null', 'true']).status === 0,
};

/** Options for a test, which skip it with the reason if the machine lacks something. CI allows no skips. */
export function needs(...requirements) {
  const lacking = requirements.filter((each) => !(CONDITIONS[each]?.() ?? program(each)));
  if (lacking.length > 0 && process.env.SKIP_NOTHING) throw new Error(`this machine lacks ${lacking.join(', ')}`);
  return lacking.length > 0 ? { skip: `needs ${lacking.join(', ')}` } : {};
}
