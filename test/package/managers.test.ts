import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { after } from 'node:test';
import { onNativeLauncher } from '../support/sandbox.ts';
import { copyPreparedCheckout, npmEnvironment } from './checkout.ts';
import { tryAsNewUser } from './install-trial.ts';

const BUN = `@oven/bun-linux-${process.arch === 'arm64' ? 'aarch64' : process.arch}`;
const PNPM = `@pnpm/exe.linux-${process.arch}`;
const AS_PNPM = { install: ['add', '-g'], uninstall: ['remove', '-g'] };

/** They are fetched here, since as devDependencies they would add 250 MB to each install from git. */
const MANAGERS = {
  'pnpm 10': { from: 'pnpm@10.34.10', command: 'pnpm/bin/pnpm.cjs', folder: '.local/share/pnpm', ...AS_PNPM },
  'pnpm 12': { from: `${PNPM}@12.30.1`, command: `${PNPM}/pnpm`, folder: '.local/share/pnpm/bin', ...AS_PNPM },
  bun: { from: `${BUN}@1.5.0`, command: `${BUN}/bin/bun`, folder: '.bun/bin', ...AS_PNPM },
  yarn: {
    from: 'yarn@1.22.22',
    command: 'yarn/bin/yarn.js',
    folder: '.yarn/bin',
    install: ['global', 'add'],
    uninstall: ['global', 'remove'],
  },
};

const downloads = mkdtempSync(join(tmpdir(), 'envshim-managers-'));
chmodSync(downloads, 0o755);
after(() => rmSync(downloads, { recursive: true }));
let tarball: string | undefined;

for (const [name, { from, command, folder, install, uninstall }] of Object.entries(MANAGERS)) {
  onNativeLauncher(
    `${name} installs the tarball for a new user, and uninstalls it`,
    (box) => {
      tarball ??= pack(box);
      npm(['install', '--prefix', downloads, '--no-save', '--ignore-scripts', from], downloads);
      const env = {
        PATH: `${box.path(folder)}:${box.env.PATH}`,
        PNPM_HOME: box.path('.local/share/pnpm'),
        PREFIX: dirname(box.path(folder)),
      };
      const manager = (...args) => box.run([join(downloads, 'node_modules', command), ...args], { env }).exits(0);
      mkdirSync(box.path(folder), { recursive: true });

      manager(...install, tarball);
      tryAsNewUser(box, box.path(folder));
      manager(...uninstall, 'envshim');
      assert.ok(!box.exists(`${folder}/envshim`));
    },
    // For root, yarn ignores HOME and writes into /usr/local/share.
    { ordinary: true },
  );
}

function pack(box) {
  return join(downloads, npm(['pack', '--silent', '--pack-destination', downloads], copyPreparedCheckout(box)).trim());
}

function npm(args, cwd) {
  return execFileSync('npm', args, { cwd, env: npmEnvironment(), encoding: 'utf8', stdio: 'pipe' });
}
