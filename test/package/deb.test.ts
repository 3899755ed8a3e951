import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { after, test } from 'node:test';
import { buildDeb, type DebRequest } from '../../scripts/release/deb.ts';
import { needs, ROOT } from '../support/machine.ts';
import { PRIVATE_MOUNTS } from '../support/namespace.ts';
import { PrivateRoot, type Ran } from './private-root.ts';

const BUILDING = ['dpkg-deb', 'the native launcher'];
const GENERATOR = '/usr/lib/systemd/user-environment-generators/60-envshim';
const CONFIGURE = 'mkdir -p .config/envshim; echo A=1 >.config/envshim/env';
const LIST_HOME = 'find . ! -type d -exec md5sum {} + | sort -k 2';

const scratch = mkdtempSync(join(tmpdir(), 'envshim-deb-test-'));
after(() => rmSync(scratch, { recursive: true, force: true }));

function build(request: Partial<DebRequest> = {}): Promise<string> {
  const arch = process.arch === 'arm64' ? 'arm64' : 'x64';
  return buildDeb({ packageRoot: ROOT, arch, version: '1.0.0', epoch: 1_750_000_000, outDir: scratch, ...request });
}

let built: Promise<string> | undefined;

function usualDeb(): Promise<string> {
  built ??= build();
  return built;
}

/** The package is installed, and "tester" is a new account with bash and the distribution's startup files. */
function installed(name: string, body: (root: PrivateRoot) => void | Promise<void>, ...requires: string[]): void {
  test(name, needs(...BUILDING, ...PRIVATE_MOUNTS, ...requires), async (t) => {
    const root = await PrivateRoot.open();
    t.after(() => root.close());
    ok(root.run('useradd -m -s /bin/bash tester; dpkg -i --force-depends "$1"', await usualDeb()));
    await body(root);
  });
}

function ok({ status, out, err }: Ran): string {
  assert.equal(status, 0, out + err);
  return out;
}

function assertNoLintianError(deb: string): void {
  const { status, stdout, stderr } = spawnSync('lintian', ['--fail-on', 'error', deb], { encoding: 'utf8' });
  assert.equal(status, 0, stdout + stderr);
}

test('lintian finds no error', needs(...BUILDING, 'lintian'), async () => {
  assertNoLintianError(await usualDeb());
});

test('the same files give the same bytes, whatever their times and the umask', needs(...BUILDING), async () => {
  const packageRoot = join(scratch, 'copy');
  const expected = readFileSync(await usualDeb());
  const umask = process.umask(0o077);
  try {
    for (const part of ['package.json', 'bin', 'dist', 'assets', 'docs', 'README.md', 'CONTRIBUTING.md', 'LICENSE'])
      cpSync(join(ROOT, part), join(packageRoot, part), { recursive: true });
    assert.ok(readFileSync(await build({ packageRoot, outDir: join(scratch, 'again') })).equals(expected));
  } finally {
    process.umask(umask);
  }
});

test('the name and the fields are as Debian spells them', needs(...BUILDING), async () => {
  const deb = await build({ arch: 'arm64', version: '1.0.0-rc.1' });
  assert.equal(basename(deb), 'envshim_1.0.0~rc.1_arm64.deb');
  assert.equal(
    execFileSync('dpkg-deb', ['-f', deb, 'Architecture', 'Depends', 'Recommends'], { encoding: 'utf8' }),
    'Architecture: arm64\nDepends: nodejs (>= 18.19)\n',
  );
});

installed('an account with no configuration gets nothing', (root) => {
  const look = `${GENERATOR} 2>/dev/null; env; bash -lic 'declare -F; echo "\${PROMPT_COMMAND[@]}"' 2>/dev/null; find .`;
  const withPackage = root.login('tester', look);
  assert.equal(withPackage.err, '');
  ok(root.run('dpkg --purge envshim'));
  assert.deepEqual(withPackage, root.login('tester', look));
});

installed(
  'the profile script is safe in any sh, and silent once the launcher is gone',
  (root) => {
    const shells = ['dash', 'bash', 'mksh', 'busybox sh', 'zsh'];
    const source = shells.map(
      (shell) => `env -u A -i HOME=$HOME ${shell} -euc '. /etc/profile.d/envshim.sh; echo \${A-none}\${folder-}'`,
    );
    ok(root.login('tester', CONFIGURE));
    assert.deepEqual(root.login('tester', source.join(';')), { status: 0, out: '1\n'.repeat(5), err: '' });
    ok(root.run('dpkg --remove envshim'));
    assert.deepEqual(root.login('tester', source.join(';')), { status: 0, out: 'none\n'.repeat(5), err: '' });
  },
  'mksh',
  'busybox',
  'zsh',
);

installed(
  'a new user sets up, sets a value, and takes it all out again',
  (root) => {
    const before = ok(root.login('tester', LIST_HOME));
    const setUp = ok(root.login('tester', 'envshim setup shell systemd --yes'));
    assert.match(setUp, /keep +\/etc\/profile.d\/envshim.sh/);
    assert.match(setUp, new RegExp(`keep +${GENERATOR}`));
    assert.doesNotMatch(setUp, /\.local\/share/);
    ok(root.login('tester', 'envshim set GREETING=hello'));
    assert.match(ok(root.login('tester', 'envshim sync')), /nothing to do/);
    assert.equal(ok(root.login('tester', 'echo $GREETING')), 'hello\n');
    assert.equal(ok(root.login('tester', `env -i HOME=$HOME bash -ic 'echo $GREETING'`)), 'hello\n');
    assert.match(ok(root.login('tester', `env -i HOME=$HOME ${GENERATOR}`)), /^GREETING="hello"$/m);
    // The sign of a machine that has booted with systemd.
    ok(root.run('mkdir -p /run/systemd/system'));
    for (const command of ['status', 'doctor']) {
      const { out } = root.login('tester', `envshim ${command}`);
      assert.match(out, /bash is reached through the hook/);
      assert.match(out, new RegExp(`services are reached through ${GENERATOR}`));
    }

    const lastWords = ok(root.login('tester', 'envshim remove --all'));
    assert.match(lastWords, /stay in ~\/.local\/state\/envshim\b.*apt purge envshim\n$/s);
    const named = lastWords.match(/~\/\.(local\/state|cache)\/envshim/g) ?? [];
    ok(root.run('dpkg --purge envshim'));
    assert.equal(
      ok(
        root.run(
          'find /etc /usr/bin /usr/lib/systemd /usr/local/lib* /usr/share/doc /usr/share/man /usr/lib/envshim* -name "*envshim*" 2>/dev/null || :',
        ),
      ),
      '',
    );
    assert.equal(ok(root.login('tester', `rm -r .config/envshim ${named.join(' ')}; ${LIST_HOME}`)), before);
  },
  'systemctl',
);

installed('a login has the last word on a PATH that the profile overwrites', (root) => {
  ok(root.login('tester', 'echo PATH=/usr/bin:/bin >>.profile; mkdir tools'));
  ok(root.login('tester', 'envshim setup shell --yes && envshim set --prepend PATH=$HOME/tools'));
  assert.match(ok(root.login('tester', 'echo $PATH')), /^\/home\/tester\/tools:(.*:)?\/usr\/bin:/);
});

installed('without Node all that launches works, and the other commands say what they need', (root) => {
  ok(root.login('tester', `${CONFIGURE}; ln -s /usr/bin/envshim printenv`));
  ok(root.run('rm -f /usr/bin/node /usr/local/bin/node'));
  const fresh = 'env -i HOME=$HOME PATH=/usr/bin';
  const ways = `echo $A; ${fresh} ./printenv A; ${fresh} envshim run printenv A; ${fresh} ${GENERATOR} | grep ^A=`;
  assert.equal(ok(root.login('tester', ways)), '1\n1\n1\nA="1"\n');
  const { status, err } = root.login('tester', 'PATH=/usr/bin envshim status');
  assert.equal(status, 1);
  assert.match(err, /^envshim: this command needs Node 18.19 or later on PATH: install the "nodejs" package[^\n]*\n$/);
});

installed('a shell that is a link to the launcher lasts through an upgrade and a purge', async (root) => {
  ok(root.login('tester', `${CONFIGURE}; mkdir 'my bin'; ln -s /bin/envshim hop; ln -s ../hop 'my bin/bash'`));
  ok(root.run(`usermod -s '/home/tester/my bin/bash' tester; echo '# mine' >>/etc/profile.d/envshim.sh`));
  const upgrade = `(while [ ! -e /run/upgraded ]; do [ -x /usr/bin/envshim ] || echo missing; done) &
    dpkg -i --force-depends "$1" >&2 || echo failed; : >/run/upgraded; wait; tail -n 1 /etc/profile.d/envshim.sh`;
  assert.equal(ok(root.run(upgrade, await build({ version: '1.0.1' }))), '# mine\n');
  assert.equal(ok(root.login('tester', 'echo $A; readlink "$SHELL"')), '1\n../hop\n');

  assert.match(ok(root.run('dpkg --purge envshim')), /my bin\/bash led to \/usr\/bin\/envshim, and now leads to /);
  assert.equal(ok(root.login('tester', 'echo ${A-none}; stat -c %U "$SHELL"')), 'none\ntester\n');
});

installed('a shim from add needs nothing of the package', (root) => {
  ok(root.login('tester', `${CONFIGURE}; mkdir bin; envshim add bash --dir ~/bin --yes`));
  assert.doesNotMatch(ok(root.run('usermod -s /home/tester/bin/bash tester; dpkg --purge envshim')), /login shell/);
  assert.equal(ok(root.login('tester', 'echo $A')), '1\n');
});

installed('the shells of accounts that a directory service does not list are kept too', (root) => {
  const getent = `case "$*" in *61234*) echo 'remote:*:61234:61234::/home/remote:/usr/local/a/bash'; esac
    exec /usr/bin/getent "$@"`;
  ok(
    root.run(
      `printf '#!/bin/sh\\n%s\\n' "$1" >/usr/sbin/getent; chmod +x /usr/sbin/getent; install -d -o 61234 /home/remote
      cd /usr/local; mkdir a b; ln -s /usr/bin/envshim a/bash; ln -s /usr/bin/envshim b/dash
      echo /usr/local/b/dash >>/etc/shells; dpkg --purge envshim`,
      getent,
    ),
  );
  assert.equal(ok(root.run('/usr/local/a/bash -c "echo a"; /usr/local/b/dash -c "echo b"')), 'a\nb\n');
});

installed('the package stays while a shell has no real one, and the remedy that it gives works', (root) => {
  ok(root.run('ln -s /usr/bin/envshim /usr/local/bin/rare-shell; usermod -s /usr/local/bin/rare-shell tester'));
  const { status, err } = root.run('dpkg --purge envshim');
  assert.equal(status, 1);
  assert.match(err, /not removed: the login shell \/usr\/local\/bin\/rare-shell .* no real rare-shell/);
  assert.match(ok(root.run('test -x /usr/local/bin/rare-shell; dpkg -s envshim')), /^Status: \w+ ok installed$/m);
  ok(root.run(`${/^ +(chsh .*)/m.exec(err)?.[1]}; dpkg --purge envshim`));
  assert.equal(ok(root.login('tester', 'echo $0')), '/bin/sh\n');
});

installed('removed from another root, it looks at the accounts of that root only', async (root) => {
  const code = `ln -s /usr/bin/envshim /home/bash; usermod -s /home/bash tester
    mkdir /home/image; cd /home/image; mkdir -p var/lib/dpkg etc bin opt; cp /bin/dash bin
    ln -s /usr/bin/envshim opt/dash; echo 'guest:x:5:5::/:/opt/dash' >etc/passwd
    in_image='dpkg --root /home/image --force-script-chrootless --force-depends'
    $in_image -i "$1" >&2; $in_image --purge envshim >&2; readlink opt/dash /home/bash`;
  assert.equal(ok(root.run(code, await usualDeb())), '/bin/dash\n/usr/bin/envshim\n');
});
