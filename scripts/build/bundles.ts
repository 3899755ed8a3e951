import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { type BuildOptions, build } from 'esbuild';
import { FOR_OLDEST_NODE } from './oldest-node.ts';
import { DIST, ROOT } from './places.ts';

const COMMON: BuildOptions = {
  absWorkingDir: ROOT,
  outdir: DIST,
  bundle: true,
  minify: true,
  ...FOR_OLDEST_NODE,
};

const COMPILED = join(DIST, `cli-${process.version}-${process.arch}.cache`);

/** One function, which bin/envshim-cli.cjs calls. A module is still evaluated only when a command imports it. */
const COMMAND_LINE: BuildOptions = {
  entryPoints: { cli: 'src/cli/main.ts' },
  format: 'cjs',
  banner: { js: `(function (require, dist) { 'use strict'; const url = require('node:url').pathToFileURL(dist).href;` },
  footer: { js: '})' },
  // yargs refuses Node 18 by its number alone.
  define: { 'import.meta.dirname': 'dist', 'import.meta.url': 'url', 'process.env.YARGS_MIN_NODE_VERSION': '"18"' },
  alias: { 'string-width': './scripts/build/ascii-width.ts' },
};

const LIBRARY: BuildOptions = {
  entryPoints: ['src/index.ts'],
  format: 'esm',
  // A program that only loads the environment need not read the code of `sync`.
  splitting: true,
  banner: {
    js: `import { createRequire as makeRequire } from 'node:module'; var require = makeRequire(process.execPath);
var distFolder = import.meta.dirname ?? (import.meta.url && require('node:url').fileURLToPath(new URL('.', import.meta.url)));`,
  },
  define: { 'import.meta.dirname': 'distFolder' },
};

/** Node takes longer to find the libraries' many files than to run a command. Returns the files that went in. */
export async function bundle(): Promise<string[]> {
  const results = await Promise.all(
    [COMMAND_LINE, LIBRARY].map((options) => build({ ...COMMON, ...options, metafile: true })),
  );
  compileAhead();
  return results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
}

/** The command line with a source map, and without the compiled form, in which V8 counts nothing. */
export async function bundleForCoverage(): Promise<void> {
  rmSync(COMPILED, { force: true });
  await build({ ...COMMON, ...COMMAND_LINE, minify: false, sourcemap: true });
}

/** V8 would leave each function for its first call, and takes the result back only under its usual flags. */
function compileAhead(): void {
  setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync(join(DIST, 'cli.js'), 'utf8'));
  setFlagsFromString('--lazy');
  writeFileSync(COMPILED, script.createCachedData());
}
