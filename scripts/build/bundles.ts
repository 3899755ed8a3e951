import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type BuildOptions, build } from 'esbuild';
import { joinChunks } from './chunks.ts';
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

/** These take Node milliseconds to load, and most runs import their functions without a call. */
const LAZY_REQUIRE = `const require = (name) => name === 'node:crypto' || name === 'node:fs/promises'
  ? new Proxy({}, { get: (_, key) => (...args) => load(name)[key](...args) }) : load(name);`;

/** The command line is one function, which bin/envshim-cli.cjs calls. */
const OPENING = `(function (load, dist) { 'use strict'; ${LAZY_REQUIRE} const url = require('node:url').pathToFileURL(dist).href;`;
const CLOSING = '})';

const COMMAND_LINE: BuildOptions = {
  entryPoints: { cli: 'src/cli/main.ts' },
  define: {
    'import.meta.resolve': 'undefined',
    'import.meta.dirname': 'dist',
    'import.meta.url': 'url',
    // yargs refuses Node 18 by its number alone.
    'process.env.YARGS_MIN_NODE_VERSION': '"18"',
  },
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
  const [commandLine, library] = await Promise.all([
    build({ ...COMMON, ...COMMAND_LINE, format: 'esm', splitting: true, write: false, metafile: true }),
    build({ ...COMMON, ...LIBRARY, metafile: true }),
  ]);
  writeFileSync(join(DIST, 'cli.js'), OPENING + joinChunks(commandLine.outputFiles, 'cli.js') + CLOSING);
  compileAhead();
  return [commandLine, library].flatMap(({ metafile }) => Object.keys(metafile.inputs));
}

/** The command line with a source map, and without the compiled form, in which V8 counts nothing. */
export async function bundleForCoverage(): Promise<void> {
  removeCompiled();
  const [banner, footer] = [{ js: OPENING }, { js: CLOSING }];
  await build({ ...COMMON, ...COMMAND_LINE, format: 'cjs', banner, footer, minify: false, sourcemap: true });
}
