// Writes the packages for every processor into release/. It publishes nothing.
import { mkdirSync, rmSync } from 'node:fs';
import { relative } from 'node:path';
import { RELEASE } from './build/places.ts';
import { writeChecksums } from './release/checksums.ts';
import { buildDeb } from './release/deb.ts';
import { sourceEpoch } from './release/epoch.ts';
import { buildLaunchers } from './release/launchers.ts';
import { stagePackage, VERSION } from './release/stage.ts';
import { buildTarball } from './release/tarball.ts';
import { chooseTargets } from './release/targets.ts';
import { requireTools } from './release/tools.ts';

await release().catch((error: Error) => {
  process.stderr.write(`envshim: no release was made: ${error.message}\n`);
  process.exitCode = 1;
});

async function release(): Promise<void> {
  const targets = chooseTargets();
  requireTools(targets);
  const epoch = await sourceEpoch();
  process.umask(0o022);
  rmSync(RELEASE, { recursive: true, force: true });
  await buildLaunchers(targets);

  mkdirSync(RELEASE);
  const packages: string[] = [];
  // This machine comes last, so that the checkout's dist/ is left with the notices of its own launcher.
  for (const target of [targets.foreign, targets.native]) {
    const packageRoot = await stagePackage(target);
    const request = { packageRoot, arch: target.arch, version: VERSION, epoch, outDir: RELEASE };
    packages.push(await buildTarball(request), await buildDeb(request));
  }
  for (const path of [...packages.sort(), writeChecksums(packages, RELEASE)]) console.log(relative('.', path));
}
