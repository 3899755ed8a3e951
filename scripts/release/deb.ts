import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { contents } from './deb/contents.ts';
import { controlFiles } from './deb/control.ts';
import { writeTree } from './deb/tree.ts';

export interface DebRequest {
  /** An unpacked npm package, whose launcher is static and for `arch`. */
  packageRoot: string;
  arch: 'x64' | 'arm64';
  version: string;
  /** The time of every file, in seconds since 1970. */
  epoch: number;
  outDir: string;
}

const ARCHITECTURES = { x64: 'amd64', arm64: 'arm64' };

/** Returns the package's path. The same request gives the same bytes, whoever builds it. */
export async function buildDeb({ packageRoot, arch, version, epoch, outDir }: DebRequest): Promise<string> {
  // For dpkg it is a tilde that puts a prerelease before its release.
  const release = { version: version.replaceAll('-', '~'), architecture: ARCHITECTURES[arch], epoch };
  const deb = resolve(outDir, `envshim_${release.version}_${release.architecture}.deb`);
  const installed = contents(packageRoot, arch, release);
  const scratch = mkdtempSync(join(tmpdir(), 'envshim-deb-'));
  try {
    writeTree(scratch, [...installed, ...controlFiles(installed, release)], epoch);
    mkdirSync(outDir, { recursive: true });
    await execa('dpkg-deb', ['--root-owner-group', '-Zxz', '-z3', '--build', scratch, deb], {
      env: { SOURCE_DATE_EPOCH: String(epoch), DPKG_DEB_THREADS_MAX: '1' },
    });
    return deb;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
