import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { execa } from 'execa';
import { LAUNCHER_MARK, MARK_WITHIN } from '../../src/launch/program/launcher-file.ts';
import { STANDARD_DIRECTORIES } from '../../src/launch/program/search.ts';
import { cc, LDFLAGS } from './compiler.ts';
import { C_FLAGS, compileEngine } from './engine.ts';
import { fillHeapImage, rehearse } from './heap-image.ts';
import { BUILD, ENGINE_SOURCE, ROOT } from './places.ts';

const HOST_SOURCE = join(ROOT, 'src/native');
const OWN_CODE = ['-Wall', '-Wextra', '-Wshadow', '-Werror', `-ffile-prefix-map=${ROOT}=.`, '-isystem', ENGINE_SOURCE];
const SLIM = ['-s', '-Wl,--gc-sections'];
const SANITIZERS = ['-g', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
/** These outrank LDFLAGS. From 2.44 on, ld keeps the launcher's mark near the ELF header only beside a build id. */
const ESSENTIAL = ['-no-pie', '-Wl,--build-id', '-lm', '-lpthread'];

/** Bundles the core, compiles it to bytecode, and links that with the engine and the C host. */
export async function buildNativeLauncher(output: string, { sanitize = false } = {}): Promise<void> {
  const engine = await compileEngine();
  const sources = readdirSync(HOST_SOURCE).filter((name) => name.endsWith('.c'));
  const inputs = [...definitions(), ...sources.map((name) => join(HOST_SOURCE, name)), await compileCore(engine)];
  const linkLauncher = (how: readonly string[]): Promise<string> =>
    link('the launcher', [...how, ...inputs, ...engine], output);
  if (sanitize) await linkLauncher(SANITIZERS);
  else await linkLauncher(['-static', ...SLIM]).catch(() => linkLauncher(SLIM));
  await fillHeapImage(output, sanitize ? new Uint8Array() : await rehearse(output));
}

function link(what: string, inputs: readonly string[], output: string): Promise<string> {
  return cc(`build ${what}`, [...OWN_CODE, ...C_FLAGS, ...inputs, ...LDFLAGS, ...ESSENTIAL, '-o', output]);
}

/** What the last resort needs to know, taken from the core so that it is stated once. */
function definitions(): string[] {
  const values = { LAUNCHER_MARK, MARK_WITHIN, STANDARD_PATH: STANDARD_DIRECTORIES.join(':') };
  return Object.entries(values).map(([name, value]) => `-D${name}=${JSON.stringify(value)}`);
}

async function compileCore(engine: readonly string[]): Promise<string> {
  const compiler = join(BUILD, 'compile-bytecode');
  await link('the bytecode compiler', [join(import.meta.dirname, 'compile-bytecode.c'), ...engine], compiler);
  const { outputFiles } = await build({
    entryPoints: [join(HOST_SOURCE, 'main.ts')],
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2023',
    write: false,
  });
  const { stdout } = await execa(compiler, { input: outputFiles[0]?.text ?? '' });
  const source = join(BUILD, 'core.c');
  writeFileSync(
    source,
    `#include <stddef.h>\nconst unsigned char core_bytecode[] = {${stdout}};\nconst size_t core_bytecode_size = sizeof core_bytecode;\n`,
  );
  return source;
}
