import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../..');

/** Intermediate files, kept between builds. */
export const BUILD = join(ROOT, 'build');
export const DIST = join(ROOT, 'dist');
export const ENGINE_SOURCE = join(ROOT, 'node_modules/@scriptc/runtime/vendor/quickjs-ng');
