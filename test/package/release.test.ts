import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { compileEngine } from '../../scripts/build/engine.ts';
import { requireStatic } from '../../scripts/release/elf.ts';
import { VERSION } from '../../scripts/release/stage.ts';
import { type Arch, chooseTargets } from '../../scripts/release/targets.ts';
import { isRoot, LAUNCHERS, program, ROOT } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';

const { native, foreign } = chooseTargets();
const QEMU = foreign.emulator ?? '';
const NEEDS = { requires: ['musl-gcc', foreign.compiler.split(' ')[0], QEMU, 'dpkg-deb'] };
const RELEASE_SCRIPT = [process.execPath, '--import', 'tsx', 'scripts/release.ts'];
const EPOCH = '1700000000';
const OLD_COMMAND = 'an earlier build';

const scratch = mkdtempSync(join(tmpdir(), 'envshim-release-'));
after(() => rmSync(scratch, { recursive: true }));

/** Makes a release in a new copy of the checkout, and returns the copy. The compiled engines stay in the original. */
async function releaseIn(name: string, { umask = '022', wrapper = [] as string[], env = {} } = {}): Promise<string> {
  await Promise.all([native, foreign].map(({ compiler }) => compileEngine(compiler)));
  const cwd = join(scratch, name);
  const isLeftOut = (path: string): boolean => /^\/(\.git|dist|release|build\/(?!engine-).*)$/.test(path);
  cpSync(ROOT, cwd, { recursive: true, verbatimSymlinks: true, filter: (path) => !isLeftOut(path.slice(ROOT.length)) });
  writeFileSync(join(cwd, 'bin/envshim'), OLD_COMMAND);
  const script = `umask ${umask}; chmod -R =rwX assets docs bin README.md CONTRIBUTING.md; exec "$@"`;
  const options = { cwd, env: { ...process.env, SOURCE_DATE_EPOCH: EPOCH, ...env } };
  execFileSync('sh', ['-ec', script, 'sh', ...wrapper, ...RELEASE_SCRIPT], options);
  return cwd;
}

let shared: Promise<string> | undefined;

function releasedCheckout(): Promise<string> {
  shared ??= releaseIn('checkout');
  return shared;
}

async function tarball(arch: Arch): Promise<string> {
  return join(await releasedCheckout(), `release/envshim-${VERSION}-linux-${arch}.tgz`);
}

async function unpack(box, arch: Arch): Promise<string> {
  box.run(['tar', '-xf', await tarball(arch)]).exits(0);
  return box.path('package');
}

/** A scenario whose `emulated` runs the other processor's launcher, or a link to it, and needs no binfmt entry. */
function underQemu(name: string, body): void {
  scenario(
    `the ${foreign.arch} launcher ${name}`,
    async (box) => {
      cpSync(join(await unpack(box, foreign.arch), 'bin/envshim'), box.envshim);
      body(box, (argv: string[], env = {}) => box.run([program(QEMU), ...argv], { env }));
    },
    NEEDS,
  );
}

scenario(
  'a release has four packages whose checksums verify, and leaves the checkout as it was',
  async (box) => {
    const checkout = await releasedCheckout();
    const cwd = join(checkout, 'release');
    const packages = ['-#-linux-arm64.tgz', '-#-linux-x64.tgz', '_#_amd64.deb', '_#_arm64.deb'].map(
      (ending) => `envshim${ending.replace('#', VERSION)}`,
    );
    assert.deepEqual(readdirSync(cwd).sort(), ['SHA256SUMS', ...packages]);
    const { out } = box.run(['sha256sum', '--check', '--strict', 'SHA256SUMS'], { cwd }).exits(0);
    assert.equal(out, packages.map((name) => `${name}: OK\n`).join(''));
    assert.equal(box.read(`${checkout}/package.json`), box.read(`${ROOT}/package.json`));
    assert.equal(box.read(`${checkout}/bin/envshim`), OLD_COMMAND);
  },
  NEEDS,
);

scenario(
  'a later release is the same, from another folder, time zone, umask and user',
  async (box) => {
    const first = await releasedCheckout();
    const wrapper = isRoot ? ['unshare', '--map-user=4321', '--map-group=4321'] : [];
    const second = await releaseIn('a deeper/föl der', { umask: '077', wrapper, env: { TZ: 'Asia/Tokyo' } });
    box.run(['diff', '-rq', `${first}/build/release`, `${second}/build/release`]).exits(0);
    box.run(['diff', '-r', `${first}/release`, `${second}/release`]).exits(0);
  },
  NEEDS,
);

for (const { arch, library } of [native, foreign]) {
  scenario(
    `the ${arch} tarball names its processor, has nothing to build, and has the notice of its own C library`,
    async (box) => {
      const root = await unpack(box, arch);
      const { cpu, scripts, dependencies } = JSON.parse(box.read(`${root}/package.json`));
      assert.deepEqual([cpu, scripts, dependencies], [[arch], undefined, undefined]);
      const notices = box.read(`${root}/dist/share/LICENSES.txt`).match(/^== (musl|glibc) ==$/gm);
      assert.deepEqual(notices, [`== ${library} ==`]);
      assert.equal(box.read(`${root}/bin/envshim`).includes('glibc.malloc'), library === 'glibc');
      requireStatic(`${root}/bin/envshim`, arch);
    },
    NEEDS,
  );
}

scenario(
  "this machine's tarball installs offline with scripts off, launches, and has the commands and the library",
  async (box) => {
    const flags = ['--global', '--offline', '--ignore-scripts', '--prefix', box.path('prefix')];
    box.run(['npm', 'install', ...flags, await tarball(native.arch)], { env: { PATH: process.env.PATH } }).exits(0);
    const command = box.path('prefix/bin/envshim');
    box.run([command, 'set', 'A=1']).exits(0);
    const shim = box.link('hand-made/app', command);
    box
      .run([shim, '/proc/self/environ'], { env: { PATH: box.real } })
      .quiet()
      .has({ A: '1' });
    const code = `console.log(Object.keys(await import('envshim')))`;
    box
      .run(['node', '--input-type=module', '-e', code], { cwd: box.path('prefix/lib') })
      .exits(0)
      .says(/sync/);
  },
  NEEDS,
);

underQemu('gives the target of a shim the env file, and passes on its status', (box, emulated) => {
  box.envFile('A="voilà"\nB=$A/b\n');
  emulated([join(box.shims, 'app'), '/proc/self/environ'])
    .quiet()
    .has({ A: 'voilà', B: 'voilà/b' });
  box.program('failing', 'exit 7');
  emulated([box.shim('failing')])
    .quiet()
    .exits(7);
});

underQemu('runs the script, and keeps its cached result', (box, emulated) => {
  box.script('# envshim: cache=1h\necho >> ~/runs; echo A=$((1 + 1))');
  for (const _ of ['afresh', 'cached'])
    emulated([join(box.shims, 'app'), '/proc/self/environ'])
      .quiet()
      .has({ A: '2' });
  assert.equal(box.runs, 1);
});

underQemu('starts the target although the script fails', (box, emulated) => {
  box.script('exit 3');
  emulated([join(box.shims, 'app'), '/proc/self/environ'], { KEPT: '1' })
    .warns(/script.*3/)
    .has({ KEPT: '1' });
});

underQemu('serves the hook', (box, emulated) => {
  box.envFile('A=1\n');
  const { out } = emulated([box.envshim, 'hook', 'bash']).quiet().exits(0);
  // The hook calls the launcher by its path.
  cpSync(box.envshim, box.path('foreign/envshim'));
  box.write(box.envshim, `#!/bin/sh\nexec ${QEMU} ~/foreign/envshim "$@"\n`, 0o755);
  box.bash(`${out}\neval "$PROMPT_COMMAND"; cat /proc/self/environ`).quiet().has({ A: '1' });
});

test("a dynamic launcher, the Node launcher and another processor's are refused", () => {
  assert.throws(() => requireStatic(program('cat'), native.arch), /cat is linked dynamically/);
  assert.throws(() => requireStatic(LAUNCHERS.node, native.arch), /is not a native 64-bit program/);
  assert.throws(() => requireStatic(program('cat'), foreign.arch), new RegExp(`is not for ${foreign.arch}`));
});

scenario(
  'there is no release if the compiler links dynamically',
  async (box) => {
    const cwd = box.path('checkout');
    cpSync(await releasedCheckout(), cwd, { recursive: true, filter: (path) => !path.endsWith('/node_modules') });
    symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
    const withoutStatic = 'for word; do shift; [ "$word" = -static ] || set -- "$@" "$word"; done';
    box.program('musl-gcc', `${withoutStatic}\nexec ${program('musl-gcc')} "$@"`);
    const { err } = box.run(RELEASE_SCRIPT, { cwd, env: { SOURCE_DATE_EPOCH: EPOCH }, timeout: 600_000 }).exits(1);
    assert.match(err, /no release was made: .*envshim is linked dynamically/);
    assert.ok(!box.exists('checkout/release'));
  },
  NEEDS,
);

scenario('all missing tools are named in one message', (box) => {
  box
    .run(RELEASE_SCRIPT, { cwd: ROOT, env: { PATH: box.tools } })
    .exits(1)
    .warns(/lacks .*musl-gcc.*apt-get install gcc musl-tools gcc-\S+-linux-gnu qemu-user-static .*dpkg/);
});

test('an arm64 machine builds for x64 with the cross compiler and the emulator', () => {
  const targets = chooseTargets('arm64');
  assert.deepEqual([targets.native.arch, targets.native.emulator], ['arm64', undefined]);
  assert.deepEqual(targets.foreign.tools.slice(0, 2), [
    ['x86_64-linux-gnu-gcc', 'gcc-x86-64-linux-gnu'],
    ['qemu-x86_64-static', 'qemu-user-static'],
  ]);
});

scenario(
  'lintian finds no error in either Debian package',
  async (box) => {
    const release = join(await releasedCheckout(), 'release');
    const debs = ['amd64', 'arm64'].map((arch) => join(release, `envshim_${VERSION}_${arch}.deb`));
    box.run([program('lintian'), '--fail-on', 'error', ...debs]).exits(0);
  },
  { requires: [...NEEDS.requires, 'lintian'] },
);
