import { realpathSync } from 'node:fs';
import { join } from 'node:path';

// This file and the bundles in dist are both one level below the package's root.
const ROOT = join(import.meta.dirname, '..');

export const PACKAGED_LAUNCHER = join(ROOT, 'bin/envshim');
export const STARTER_SCRIPT = join(ROOT, 'assets/script');

/** Where the Debian package has the launcher. */
export const SYSTEM_LAUNCHER = '/usr/bin/envshim';

export function isDebianPackage(): boolean {
  return realpathSync(PACKAGED_LAUNCHER) === SYSTEM_LAUNCHER;
}
