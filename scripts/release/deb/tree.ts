import { chmodSync, lstatSync, lutimesSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

export interface File {
  path: string;
  content: Buffer | string;
  isProgram?: boolean;
}

export interface Link {
  path: string;
  leadsTo: string;
}

/** Its paths are those on the machine that installs the package. */
export type Entry = File | Link;

/** Neither the umask nor the clock leaves a trace. */
export function writeTree(root: string, entries: readonly Entry[], epoch: number): void {
  for (const entry of entries) {
    const place = join(root, entry.path);
    mkdirSync(dirname(place), { recursive: true });
    if (isFile(entry)) {
      writeFileSync(place, entry.content);
      chmodSync(place, entry.isProgram ? 0o755 : 0o644);
    } else {
      symlinkSync(relative(dirname(entry.path), entry.leadsTo), place);
    }
  }
  for (const name of ['.', ...readdirSync(root, { recursive: true, encoding: 'utf8' })]) {
    const place = join(root, name);
    // A folder may have inherited the setgid bit, too.
    if (lstatSync(place).isDirectory()) chmodSync(place, 0o755);
    lutimesSync(place, epoch, epoch);
  }
}

export function isFile(entry: Entry): entry is File {
  return 'content' in entry;
}
