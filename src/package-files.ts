import { join } from 'node:path';

// This file and the bundles in dist are both one level below the package's root.
const ROOT = join(import.meta.dirname, '..');

export const PACKAGED_LAUNCHER = join(ROOT, 'bin/envshim');
export const STARTER_SCRIPT = join(ROOT, 'assets/script');
