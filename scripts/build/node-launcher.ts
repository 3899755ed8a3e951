import { appendFileSync, chmodSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { LAUNCHER_MARK, SMALLEST_LAUNCHER } from '../../src/launch/program/launcher-file.ts';
import { FOR_OLDEST_NODE } from './oldest-node.ts';
import { ROOT } from './places.ts';

/** Calls a function with `require`, which a module is not given. */
const WITH_REQUIRE = `((main) => typeof require === 'function' ? main(require)
  : import('node:module').then(({ createRequire }) => main(createRequire(process.execPath))))`;

/**
 * One file that works wherever it is copied, and whether Node takes it for a module or not.
 * `interpreter` should be an absolute path, since a login's PATH may lack `node`, or have it shimmed.
 */
export async function buildNodeLauncher(output: string, interpreter: string): Promise<void> {
  await build({
    entryPoints: [join(ROOT, 'src/hosts/node/launcher.ts')],
    outfile: output,
    banner: { js: `#!${interpreter}\n// ${LAUNCHER_MARK}\n${WITH_REQUIRE}((require) => {` },
    footer: { js: '});' },
    bundle: true,
    minify: true,
    format: 'iife',
    ...FOR_OLDEST_NODE,
  });
  // Installed shims take no smaller file for a launcher.
  appendFileSync(output, '\n'.repeat(Math.max(0, SMALLEST_LAUNCHER - statSync(output).size)));
  chmodSync(output, 0o755);
}
