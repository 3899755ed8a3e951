import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { LAUNCHER_MARK } from '../../src/launch/program/launcher-file.ts';
import { ROOT } from './places.ts';

/**
 * One file that works wherever it is copied, and whether Node takes it for a module or not.
 * `interpreter` should be an absolute path, since a login's PATH may lack `node`, or have it shimmed.
 */
export async function buildNodeLauncher(output: string, interpreter: string): Promise<void> {
  await build({
    entryPoints: [join(ROOT, 'src/hosts/node/launcher.ts')],
    outfile: output,
    banner: { js: `#!${interpreter}\n// ${LAUNCHER_MARK}\nvar require = process.getBuiltinModule;` },
    bundle: true,
    minify: true,
    format: 'iife',
    platform: 'node',
    target: 'node20',
  });
  chmodSync(output, 0o755);
}
