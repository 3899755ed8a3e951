import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { ROOT } from '../support/machine.ts';
import { onNativeLauncher, scenario } from '../support/sandbox.ts';
import { copyCheckout, copyPreparedCheckout, npmEnvironment } from './checkout.ts';
import { tryAsNewUser } from './install-trial.ts';

/** npm keeps the machine's own settings and cache, but installs into the sandbox. */
function npm(box, args, { cwd = box.root, env = {} } = {}) {
  const settings = { ...npmEnvironment(), npm_config_prefix: box.path('../prefix') };
  return box.run(['npm', ...args], { cwd, env: { ...settings, ...env }, timeout: 600_000 });
}

function installFromGit(box, env = {}) {
  const cwd = copyCheckout(box);
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.org', ...args], {
      cwd,
      env: box.env,
      stdio: 'ignore',
    });
  git('init');
  git('add', '.');
  git('commit', '-m', 'test');
  const result = npm(box, ['install', '-g', '--foreground-scripts', `git+file://${cwd}`], { env }).exits(0);
  rmSync(cwd, { recursive: true });
  return result;
}

/** A hand-made link to the installed command launches, with no Node on PATH. Returns the launcher's first bytes. */
function assertInstalled(box) {
  const command = box.path('../prefix/bin/envshim');
  box.script('echo A=1');
  const link = box.link('hand-made/app', command);
  box
    .run([link, '/proc/self/environ'], { env: { PATH: box.real } })
    .quiet()
    .has({ A: '1' });
  box
    .run([command, '--help'])
    .exits(0)
    .says(/explain/);
  return readFileSync(command, 'latin1').slice(0, 4);
}

onNativeLauncher('the tarball installs offline with scripts off, has the library, and names its processor', (box) => {
  const cwd = copyPreparedCheckout(box);
  const tarball = box.path(
    `../${npm(box, ['pack', '--silent', '--pack-destination', box.root], { cwd }).exits(0).out.trim()}`,
  );
  assert.equal(box.read(`${cwd}/package.json`), box.read(`${ROOT}/package.json`));
  rmSync(cwd, { recursive: true });

  npm(box, ['install', '-g', '--ignore-scripts', '--offline', '--cache', box.path('../empty-cache'), tarball]).exits(0);
  assert.equal(assertInstalled(box), '\x7fELF');
  const installed = box.path('../prefix/lib/node_modules/envshim');
  assert.deepEqual(JSON.parse(box.read(`${installed}/package.json`)).cpu, [process.arch]);
  for (const file of ['envshim.1', 'envshim.bash', 'LICENSES.txt'])
    assert.ok(existsSync(`${installed}/dist/share/${file}`));

  box.link('project/node_modules/envshim', installed);
  const use = `import { loadEnvironment } from 'envshim';
    const { env, warnings } = await loadEnvironment({ target: 'editor' });
    console.log(JSON.stringify([env.A, env.HOME, warnings.length]));`;
  box.script('echo A=$ENVSHIM_TARGET; echo stray');
  assert.deepEqual(box.run(['node', box.write('project/use.mjs', use)]).quiet().json, ['editor', box.home, 1]);
  const typeCheck = (source) =>
    box.run([
      `${ROOT}/node_modules/.bin/tsc`,
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      box.write('project/use.mts', source),
    ]).status;
  assert.equal(typeCheck(use), 0);
  assert.notEqual(typeCheck(use.replace('target', 'tagret')), 0);
});

onNativeLauncher(
  'an install from git builds the native launcher, serves a new user, and uninstalls',
  (box) => {
    installFromGit(box);
    tryAsNewUser(box, box.path('../prefix/bin'));
    assert.equal(assertInstalled(box), '\x7fELF');
    npm(box, ['uninstall', '-g', 'envshim']).exits(0);
    for (const path of ['bin/envshim', 'lib/node_modules/envshim']) assert.ok(!box.exists(`../prefix/${path}`), path);
  },
  { requires: ['git'] },
);

scenario(
  'without a C compiler, the install says so and the Node launcher serves',
  (box) => {
    const { out, err } = installFromGit(box, { CC: 'no-such-compiler' });
    assert.match(out + err, /no C compiler was found; installing the Node launcher/);
    assert.match(assertInstalled(box), /^#!/);
  },
  { requires: ['git'] },
);
