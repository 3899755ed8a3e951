import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { CFLAGS, cc, compiler } from './compiler.ts';
import { BUILD, ENGINE_SOURCE } from './places.ts';

const UNITS = ['quickjs', 'dtoa', 'libregexp', 'libunicode'];

/** The heap image holds addresses, so the code must not be position-independent, whatever CFLAGS say. */
export const C_FLAGS = [
  '-std=gnu11',
  '-O3',
  '-DNDEBUG',
  '-D_GNU_SOURCE',
  '-ffunction-sections',
  '-fdata-sections',
  ...CFLAGS,
  '-fno-pie',
];

/** This macro is the engine's only switch for its own pools, which scatter a launch's writes over the heap image. */
const ENGINE_FLAGS = [...C_FLAGS, '-D__SANITIZE_ADDRESS__=1'];

/** QuickJS as object files. They take a while, so they are kept for as long as source, compiler and flags agree. */
export async function compileEngine(chosen = compiler()): Promise<string[]> {
  const directory = await engineDirectory(chosen);
  mkdirSync(directory, { recursive: true });
  return Promise.all(
    UNITS.map(async (unit) => {
      const object = join(directory, `${unit}.o`);
      if (existsSync(object)) return object;
      const [source, draft] = [join(ENGINE_SOURCE, `${unit}.c`), `${object}.${process.pid}`];
      const anywhere = `-ffile-prefix-map=${ENGINE_SOURCE}=.`;
      const args = [...ENGINE_FLAGS, anywhere, '-w', '-c', source, '-o', draft];
      await cc(`compile the engine's ${unit}.c`, args, chosen);
      renameSync(draft, object);
      return object;
    }),
  );
}

async function engineDirectory(chosen: string): Promise<string> {
  const version = await cc('tell its version', ['--version'], chosen);
  const key = createHash('sha256').update(JSON.stringify([chosen, version, ENGINE_FLAGS]));
  for (const unit of UNITS) key.update(readFileSync(join(ENGINE_SOURCE, `${unit}.c`)));
  return join(BUILD, `engine-${key.digest('hex').slice(0, 12)}`);
}
