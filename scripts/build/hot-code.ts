// A launch runs a third of the launcher's machine code. Side by side, that takes fewer pages and loads in one sweep.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD } from './places.ts';

/** Written by `npm run hot-functions`. A name too many or too few costs time and nothing else. */
export const HOT_FUNCTIONS = join(import.meta.dirname, 'hot-functions.txt');

/** The engine's tables, and the small constants of all functions. */
const CONSTANTS = '.rodata.dispatch_table.* .rodata.js_autoinit* .rodata.*_calls .rodata.cst* .rodata.str*';
/** One mapping for code and constants, and the small variables apart from the buffers. */
const FEW_PAGES = '-Wl,-z,noseparate-code,--sort-section=alignment';

/** The linker flags that put those functions and their constants first, between the two symbols that heap.c knows. */
export function hotCodeFirst(): string[] {
  const names = readFileSync(HOT_FUNCTIONS, 'utf8').trim().split(/\s+/);
  // The compiler names a function's variants NAME.part.0 and the like.
  const code = names.map((name) => `.text.${name} .text.${name}.* .rodata.${name} .rodata.${name}.*`);
  const sections = [...code, CONSTANTS].join('\n');
  const script = join(BUILD, 'hot-code.ld');
  writeFileSync(
    script,
    `SECTIONS { .text.hot : { hot_start = .; *(${sections}) hot_end = .; } } INSERT BEFORE .text;\n`,
  );
  return [`-T${script}`, FEW_PAGES];
}
