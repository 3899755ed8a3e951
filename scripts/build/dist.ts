import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { completionScript } from '../../src/cli/completions.ts';
import { bundle } from './bundles.ts';
import { type CLibrary, licenceNotices } from './licences.ts';
import { manPage } from './man-page.ts';
import { BUILD, DIST, ROOT } from './places.ts';

/** Everything in the package but the launcher: the command line, the library, and what describes them. */
export async function buildDist(cLibrary?: CLibrary): Promise<void> {
  rmSync(DIST, { recursive: true, force: true });
  const bundled = await bundle();
  await writeTypes();
  const shared = {
    'envshim.1': manPage(),
    'envshim.bash': completionScript('bash'),
    _envshim: completionScript('zsh'),
    'envshim.fish': completionScript('fish'),
    'LICENSES.txt': licenceNotices(bundled, cLibrary),
  };
  mkdirSync(join(DIST, 'share'));
  for (const [name, content] of Object.entries(shared)) writeFileSync(join(DIST, 'share', name), content);
}

async function writeTypes(): Promise<void> {
  const flags = ['--noEmit', 'false', '--noCheck', '--declaration', '--emitDeclarationOnly', '--rootDir', ROOT];
  await execa(join(ROOT, 'node_modules/.bin/tsc'), [...flags, '--outDir', join(BUILD, 'types')], { cwd: ROOT });
  copyFileSync(join(BUILD, 'types/src/index.d.ts'), join(DIST, 'index.d.ts'));
}
