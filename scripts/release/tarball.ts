import { writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { execa } from 'execa';
import type { DebRequest } from './deb.ts';

const ANONYMOUS = ['--format=ustar', '--sort=name', '--owner=0', '--group=0', '--numeric-owner'];
const PLAIN = { env: { TAR_OPTIONS: '', GZIP: '' }, encoding: 'buffer', stripFinalNewline: false } as const;

/** `npm pack` would do, but its bytes depend on the version of npm and of Node's zlib. */
export async function buildTarball({ packageRoot, arch, version, epoch, outDir }: DebRequest): Promise<string> {
  const path = join(outDir, `envshim-${version}-linux-${arch}.tgz`);
  const contents = ['--directory', dirname(packageRoot), basename(packageRoot)];
  const tar = await execa('tar', ['--create', '--file=-', ...ANONYMOUS, `--mtime=@${epoch}`, ...contents], PLAIN);
  const gzip = await execa('gzip', ['--best', '--no-name'], { ...PLAIN, input: tar.stdout });
  writeFileSync(path, gzip.stdout);
  return path;
}
