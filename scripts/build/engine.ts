import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { BUILD, ENGINE_SOURCE } from './places.ts';

const UNITS = ['quickjs', 'dtoa', 'libregexp', 'libunicode'];

/** Runs the C compiler, which is `$CC` or else `cc`. */
export async function cc(args: readonly string[]): Promise<string> {
  const [command = 'cc', ...flags] = process.env.CC?.split(' ').filter(Boolean) ?? [];
  return (await execa(command, [...flags, ...args])).stdout;
}

/** QuickJS as object files. They take a while, so they are kept for as long as source, compiler and flags agree. */
export async function compileEngine(flags: readonly string[]): Promise<string[]> {
  const key = createHash('sha256').update([await cc(['--version']), ...flags].join());
  for (const unit of UNITS) key.update(readFileSync(join(ENGINE_SOURCE, `${unit}.c`)));
  const directory = join(BUILD, `engine-${key.digest('hex').slice(0, 12)}`);
  mkdirSync(directory, { recursive: true });

  return Promise.all(
    UNITS.map(async (unit) => {
      const object = join(directory, `${unit}.o`);
      if (existsSync(object)) return object;
      await cc([...flags, '-w', '-c', join(ENGINE_SOURCE, `${unit}.c`), '-o', `${object}.${process.pid}`]);
      renameSync(`${object}.${process.pid}`, object);
      return object;
    }),
  );
}
