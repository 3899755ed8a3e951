import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { after } from 'node:test';
import { GENERATOR_LINK } from '../../src/install/setup/generator.ts';
import { PRIVATE_MOUNTS, withMounts } from '../support/namespace.ts';
import { onNativeLauncher } from '../support/sandbox.ts';
import { copyPreparedCheckout, npmEnvironment } from './checkout.ts';
import { tryAsNewUser } from './install-trial.ts';

const BUN = `@oven/bun-linux-${process.arch === 'arm64' ? 'aarch64' : process.arch}`;
const PNPM = `@pnpm/exe.linux-${process.arch}`;
const ADD_AND_REMOVE = { install: ['add', '-g'], uninstall: ['remove', '-g'] };

/** They are fetched here, since as devDependencies they would add 250 MB to each install from git. */
const MANAGERS = {
  'pnpm 10': { from: 'pnpm@10.34.10', command: 'pnpm/bin/pnpm.cjs', folder: '.local/share/pnpm', ...ADD_AND_REMOVE },
  'pnpm 12': { from: `${PNPM}@12.30.1`, command: `${PNPM}/pnpm`, folder: '.local/share/pnpm/bin', ...ADD_AND_REMOVE },
  bun: { from: `${BUN}@1.5.0`, command: `${BUN}/bin/bun`, folder: '.bun/bin', ...ADD_AND_REMOVE },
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

for (const [name, manager] of Object.entries(MANAGERS)) {
  onNativeLauncher(
    `${name} installs the tarball for a new user, and uninstalls it`,
    (box) => {
      installWith(box, manager);
      tryAsNewUser(box, box.path(manager.folder));
      runManager(box, manager, [...manager.uninstall, 'envshim']);
      assert.ok(!box.exists(`${manager.folder}/envshim`));
    },
    // For root, yarn ignores HOME and writes into /usr/local/share.
    { ordinary: true },
  );
}

onNativeLauncher(
  "the generator needs neither Node nor pnpm's wrapper script",
  (box) => {
    const pnpm = MANAGERS['pnpm 10'];
    installWith(box, pnpm);
    box.envFile('A=1\n');
    const local = dirname(box.write('../local/empty', ''));
    const withPrivateLocal = (...argv) => box.run(withMounts({ '/usr/local': local }, argv)).exits(0);
    withPrivateLocal(box.path(`${pnpm.folder}/envshim`), 'setup', 'systemd', '--yes');
    runManager(box, pnpm, [...pnpm.uninstall, 'envshim']);
    withPrivateLocal('env', `PATH=${box.real}`, GENERATOR_LINK).says(/^A="?1"?$/m);
  },
  { requires: [...PRIVATE_MOUNTS, 'systemctl'] },
);

function installWith(box, manager) {
  tarball ??= pack(box);
  npm(['install', '--prefix', downloads, '--no-save', '--ignore-scripts', manager.from], downloads);
  mkdirSync(box.path(manager.folder), { recursive: true });
  runManager(box, manager, [...manager.install, tarball]);
}

function runManager(box, { command, folder }, args) {
  const env = {
    PATH: `${box.path(folder)}:${box.env.PATH}`,
    PNPM_HOME: box.path('.local/share/pnpm'),
    // Where yarn puts commands.
    PREFIX: dirname(box.path(folder)),
    // Or pnpm would ask the registry for its latest version.
    npm_config_update_notifier: 'false',
  };
  box.run([join(downloads, 'node_modules', command), ...args], { env }).exits(0);
}

function pack(box) {
  return join(downloads, npm(['pack', '--silent', '--pack-destination', downloads], copyPreparedCheckout(box)).trim());
}

function npm(args, cwd) {
  return execFileSync('npm', args, { cwd, env: npmEnvironment(), encoding: 'utf8', stdio: 'pipe' });
}
