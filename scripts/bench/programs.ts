import { join } from 'node:path';
import { cc } from '../build/compiler.ts';
import { BUILD } from '../build/places.ts';

/** Node takes longer to start a process than most contenders take in all, so a small C program holds the clock. */
export const STOPWATCH = join(BUILD, 'stopwatch');
export const MINIMAL_SHIM = join(BUILD, 'minimal-shim');
export const MINIMAL_STATIC_SHIM = join(BUILD, 'minimal-shim-static');

const FLAGS = ['-O2', '-D_GNU_SOURCE', '-Wall', '-Wextra', '-Werror'];

export async function buildPrograms(): Promise<void> {
  const build = (source: string, output: string, flags: string[], compiler?: string): Promise<string> =>
    cc(`build ${source}`, [...FLAGS, ...flags, join(import.meta.dirname, source), '-o', output], compiler);
  await build('stopwatch.c', STOPWATCH, []);
  // Once as most programs are built, and once as the launcher is.
  await build('minimal-shim.c', MINIMAL_SHIM, [], 'cc');
  await build('minimal-shim.c', MINIMAL_STATIC_SHIM, ['-static']);
}
