// npm runs this after an install in a checkout, before it packs, and twice when it installs from git.
// It is plain JavaScript because in that last case not even the build's tools are there yet.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

if (!import.meta.dirname) {
  console.error(
    `envshim: building needs Node 20.19 or later, and this is ${process.version} (a release needs no build)`,
  );
  process.exit(1);
}

const root = realpathSync(join(import.meta.dirname, '..'));
// stdout belongs to `npm pack`, whose callers read the tarball's name from it.
const options = { cwd: root, stdio: ['ignore', 2, 2] };

if (!existsSync(join(root, 'node_modules/tsx'))) {
  const here = ['--global=false', '--location=project', '--prefix', '.'];
  execFileSync(
    'npm',
    ['ci', ...here, '--include=dev', '--include=optional', '--ignore-scripts', '--dry-run=false'],
    options,
  );
}
execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build.ts'], options);
if (root.includes('/_cacache/tmp/') && !process.env._PACOTE_NO_PREPARE_) forgetLinkToClone();

/** A global install from git first links the package's folder to the temporary clone, and then unpacks into it. */
function forgetLinkToClone() {
  const installed = join(process.env.npm_config_global_prefix ?? '', 'lib/node_modules/envshim');
  if (!existsSync(installed) || realpathSync(installed) !== root) return;
  unlinkSync(installed);
  mkdirSync(installed);
}
