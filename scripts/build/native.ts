import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { execa } from 'execa';
import { LAUNCHER_MARK, MARK_WITHIN } from '../../src/launch/program/launcher-file.ts';
import { STANDARD_DIRECTORIES } from '../../src/launch/program/search.ts';
import { cc, compiler, LDFLAGS } from './compiler.ts';
import { C_FLAGS, compileEngine } from './engine.ts';
import { fillHeapImage, rehearse } from './heap-image.ts';
import { hotCodeFirst } from './hot-code.ts';
import { BUILD, ENGINE_SOURCE, ROOT } from './places.ts';

const HOST_SOURCE = join(ROOT, 'src/hosts/native');
const OWN_CODE = ['-Wall', '-Wextra', '-Wshadow', '-Werror', `-ffile-prefix-map=${ROOT}=.`, '-isystem', ENGINE_SOURCE];
const SLIM = ['-s', '-Wl,--gc-sections'];
const STATIC = ['-static', ...SLIM];
const SANITIZERS = ['-g', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
/** These outrank LDFLAGS. From 2.44 on, ld keeps the launcher's mark near the ELF header only beside a build id. */
const ESSENTIAL = ['-no-pie', '-Wl,--build-id', '-lm', '-lpthread'];

/** Bundles the core, compiles it to bytecode, and links that with the engine and the C host. */
export async function buildNativeLauncher(output: string, { sanitize = false } = {}): Promise<void> {
  const core = await compileCore();
  if (sanitize) await linkLauncher(core, output, SANITIZERS);
  else
    await linkLauncher(core, output, fastest())
      // gold and mold cannot order the code, and not every machine has a static C library.
      .catch(() => linkLauncher(core, output, STATIC))
      .catch(() => linkLauncher(core, output, SLIM));
  await fillHeapImage(output, sanitize ? new Uint8Array() : await rehearse(output));
}

export function fastest(): string[] {
  return [...STATIC, ...hotCodeFirst()];
}

/** The result launches nothing until its heap image is filled in. */
export async function linkLauncher(
  core: string,
  output: string,
  how: readonly string[],
  chosen = compiler(),
): Promise<void> {
  const names = readdirSync(HOST_SOURCE).filter((name) => name.endsWith('.c'));
  const sources = names.sort().map((name) => join(HOST_SOURCE, name));
  await link('the launcher', [...how, ...definitions(), ...sources, core], output, chosen);
}

async function link(what: string, inputs: readonly string[], output: string, chosen: string): Promise<void> {
  const engine = await compileEngine(chosen);
  await cc(
    `build ${what}`,
    [...OWN_CODE, ...C_FLAGS, ...inputs, ...engine, ...LDFLAGS, ...ESSENTIAL, '-o', output],
    chosen,
  );
}

/** What the last resort needs to know, taken from the core so that it is stated once. */
function definitions(): string[] {
  const values = { LAUNCHER_MARK, MARK_WITHIN, STANDARD_PATH: STANDARD_DIRECTORIES.join(':') };
  return Object.entries(values).map(([name, value]) => `-D${name}=${JSON.stringify(value)}`);
}

/** Returns a C file with the bytecode, which suits every processor. The compiler's programs must run here. */
export async function compileCore(chosen = compiler()): Promise<string> {
  const program = join(BUILD, 'compile-bytecode');
  await link('the bytecode compiler', [join(import.meta.dirname, 'compile-bytecode.c')], program, chosen);
  const { outputFiles } = await build({
    entryPoints: [join(HOST_SOURCE, 'main.ts')],
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2023',
    // Otherwise each `new` would first call a function that defines the fields.
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, strict: true } },
    write: false,
  });
  const { stdout } = await execa(program, { input: outputFiles[0]?.text ?? '' });
  const source = join(BUILD, 'core.c');
  writeFileSync(
    source,
    `#include <stddef.h>\nconst unsigned char core_bytecode[] = {${stdout}};\nconst size_t core_bytecode_size = sizeof core_bytecode;\n`,
  );
  return source;
}
