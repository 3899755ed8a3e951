import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

/** In the form that `sha256sum --check` reads. Returns the list's path. */
export function writeChecksums(files: readonly string[], folder: string): string {
  const path = join(folder, 'SHA256SUMS');
  writeFileSync(path, files.map((file) => `${sha256(file)}  ${basename(file)}\n`).join(''));
  return path;
}

function sha256(file: string): string {
  return createHash('sha256').update(readFileSync(file)).digest('hex');
}
