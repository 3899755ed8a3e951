import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../..');

/** Intermediate files, kept between builds. */
export const BUILD = join(ROOT, 'build');
export const DIST = join(ROOT, 'dist');
export const RELEASE = join(ROOT, 'release');
export const ENGINE_SOURCE = join(ROOT, 'node_modules/@scriptc/runtime/vendor/quickjs-ng');

export const NATIVE_LAUNCHER = join(BUILD, 'native/envshim');
export const NODE_LAUNCHER = join(BUILD, 'node/envshim');
/** Whichever of the two the build chose. */
export const COMMAND = join(ROOT, 'bin/envshim');
