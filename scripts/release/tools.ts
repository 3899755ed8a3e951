import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import which from 'which';
import type { Targets, Tool } from './targets.ts';

const PACKERS: Tool[] = [
  ['tar', 'tar'],
  ['gzip', 'gzip'],
  ['dpkg-deb', 'dpkg'],
];

/** Names all that is missing at once, and before the minutes of compiling. */
export function requireTools({ native, foreign }: Targets): void {
  const missing = [...native.tools, ...foreign.tools, ...PACKERS].filter(([name]) => !isInstalled(name));
  if (missing.length === 0) return;
  const [names, packages] = [missing.map(([name]) => name), missing.map(([, debianPackage]) => debianPackage)];
  throw new Error(`this machine lacks ${names.join(', ')} (on Debian: apt-get install ${packages.join(' ')})`);
}

function isInstalled(name: string): boolean {
  return isAbsolute(name) ? existsSync(name) : which.sync(name, { nothrow: true }) !== null;
}
