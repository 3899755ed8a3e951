import { type BuildOptions, build } from 'esbuild';
import { compileAhead, removeCompiled } from './compile-ahead.ts';
import { FOR_OLDEST_NODE } from './oldest-node.ts';
import { DIST, ROOT } from './places.ts';

const COMMON: BuildOptions = {
  absWorkingDir: ROOT,
  outdir: DIST,
  bundle: true,
  minify: true,
  ...FOR_OLDEST_NODE,
};

/** These take Node milliseconds to load, and most runs import them without a call. */
const LAZY_REQUIRE = `const require = (name) => name === 'node:crypto' || name === 'node:fs/promises'
  ? new Proxy({}, { get: (_, key) => load(name)[key] }) : load(name);`;

/** One function, which bin/envshim-cli.cjs calls. A module is still evaluated only when a command imports it. */
const COMMAND_LINE: BuildOptions = {
  entryPoints: { cli: 'src/cli/main.ts' },
  format: 'cjs',
  banner: {
    js: `(function (load, dist) { 'use strict'; ${LAZY_REQUIRE} const url = require('node:url').pathToFileURL(dist).href;`,
  },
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
  removeCompiled();
  await build({ ...COMMON, ...COMMAND_LINE, minify: false, sourcemap: true });
}
