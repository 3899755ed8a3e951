import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { buildDist } from '../build/dist.ts';
import { BUILD, COMMAND, ROOT } from '../build/places.ts';
import type { Target } from './targets.ts';

const METADATA: { version: string; files: string[] } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
export const VERSION = METADATA.version;

/** npm adds these to `files` by itself. */
const ALWAYS_PACKED = ['README.md', 'LICENSE'];
/** The launcher is built and the libraries are bundled, so an install has nothing to run or to fetch. */
const NOTHING_TO_INSTALL = { scripts: undefined, dependencies: undefined, devDependencies: undefined };

/** Lays out the npm package for one processor, and returns its folder. */
export async function stagePackage({ arch, library, launcher }: Target): Promise<string> {
  const root = join(BUILD, 'release', arch, 'package');
  rmSync(root, { recursive: true, force: true });
  await buildDist(library);
  const command = relative(ROOT, COMMAND);
  for (const part of [...METADATA.files, ...ALWAYS_PACKED]) {
    cpSync(part === command ? launcher : join(ROOT, part), join(root, part), { recursive: true, filter: isPortable });
  }
  const metadata = { ...METADATA, ...NOTHING_TO_INSTALL, cpu: [arch] };
  writeFileSync(join(root, 'package.json'), `${JSON.stringify(metadata, undefined, 2)}\n`);
  normaliseModes(root);
  chmodSync(join(root, command), 0o755);
  return root;
}

/** V8's compiled code is only for the Node and the processor that built it. */
function isPortable(path: string): boolean {
  return !/\/cli-[^/]*\.cache$/.test(path);
}

/** The checkout's own modes depend on the umask under which it was cloned. */
function normaliseModes(folder: string): void {
  chmodSync(folder, 0o755);
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) normaliseModes(join(folder, entry.name));
    else chmodSync(join(folder, entry.name), 0o644);
  }
}
