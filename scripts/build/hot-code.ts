// A launch runs a third of the launcher's machine code. Side by side, that takes fewer pages and loads in one sweep.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD } from './places.ts';

/** Written by `npm run hot-functions`. A name too many or too few costs time and nothing else. */
export const HOT_FUNCTIONS = join(import.meta.dirname, 'hot-functions.txt');

/** The linker flag that puts those functions first, between the two symbols that heap.c knows. */
export function hotCodeFirst(): string {
  const names = readFileSync(HOT_FUNCTIONS, 'utf8').trim().split(/\s+/);
  // The compiler names a function's variants NAME.part.0 and the like.
  const sections = names.map((name) => `.text.${name} .text.${name}.*`).join('\n');
  const script = join(BUILD, 'hot-code.ld');
  writeFileSync(
    script,
    `SECTIONS { .text.hot : { hot_start = .; *(${sections}) hot_end = .; } } INSERT BEFORE .text;\n`,
  );
  return `-T${script}`;
}
