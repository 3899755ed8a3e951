// The remedies for the launcher, for links and for whole sessions clear their warning, and bring no other.

import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { LAUNCHERS } from '../support/machine.ts';
import { PRIVATE_MOUNTS, withMounts } from '../support/namespace.ts';
import { commandIn, warningsAmong } from '../support/remedies.ts';
import { scenario } from '../support/sandbox.ts';

const BASH = { SHELL: '/bin/bash' };
const ON_A_MACHINE = { ordinary: true, launcher: 'native', requires: [...PRIVATE_MOUNTS, 'sudo', 'systemctl'] };

/** A shell is a function that runs code. */
function shellIn(box, env = {}) {
  return (code) => box.bash(code, { ...BASH, ...env });
}

/** The shell of an ordinary account that may use sudo, on a machine whose /usr/local and units are the sandbox's. */
function shellOnMachine(box) {
  for (const folder of ['../local/bin', '../units', '../run/systemd/system'])
    mkdirSync(box.path(folder), { recursive: true });
  const mounts = {
    '/usr/local': box.path('../local'),
    '/etc/systemd/system': box.path('../units'),
    '/run': box.path('../run'),
    '/etc/sudoers': box.write('../sudoers', 'Defaults !use_pty, !fqdn, !syslog\nnobody ALL=NOPASSWD: ALL\n', 0o440),
  };
  const asNobody = ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups'];
  const env = { ...BASH, PATH: box.env.PATH.replace(box.real, `/usr/local/bin:${box.real}`) };
  return (code) =>
    box.run(['setsid', '-w', ...withMounts(mounts, [...asNobody, 'sh', '-c', code])], { env, uid: 0, gid: 0 });
}

function warnings(shell) {
  return warningsAmong(shell('envshim doctor --json').json.checks);
}

/** `follow` gets the warning. Without it, the remedy's command is run. */
function assertClears(shell, pattern, follow = ({ remedy }) => shell(commandIn(remedy)).exits(0)) {
  const before = warnings(shell);
  const found = before.find(({ message }) => pattern.test(message));
  assert.ok(found, `no warning matches ${pattern} in ${JSON.stringify(before, null, 2)}`);
  follow(found);
  // A busy machine can make any load slow.
  const isNew = ({ name, message }) => name !== 'time' && !before.some((earlier) => earlier.message === message);
  const remaining = () => warnings(shell).filter((warning) => pattern.test(warning.message) || isNew(warning));
  let left = remaining();
  for (let retries = 20; retries > 0 && left.some(({ name }) => name === 'time'); retries--) left = remaining();
  assert.deepEqual(left, []);
}

function syncRepository(box, files, links, status = 0) {
  const manifest = box.write('dotfiles/envshim.yaml', JSON.stringify({ version: 1, links }));
  for (const file of files) box.write(`dotfiles/${file}`, `${file}\n`);
  box.cli('sync', '--yes', '--manifest', manifest).exits(status);
}

scenario(
  'remedy: the Node launcher, and the copy of it that a reinstall leaves',
  (box) => {
    const shell = shellIn(box);
    box.envFile('A=1\n');
    shell('envshim add cat --dir ~/shims --yes').exits(0);
    assertClears(shell, /Node launcher is in use/, ({ remedy }) => {
      assert.match(remedy, /install envshim again/);
      copyFileSync(LAUNCHERS.native, box.envshim);
      assertClears(shell, /outdated copy/);
    });
    box.run(['cat', '/proc/self/environ']).has({ A: '1' });
  },
  { launcher: 'node', requires: ['the native launcher'] },
);

scenario('remedies: a missing link and an edited copy', (box) => {
  syncRepository(
    box,
    ['vimrc', 'gitconfig'],
    [
      { source: 'vimrc', to: '~/.vimrc' },
      { source: 'gitconfig', to: '~/my config', as: 'copy' },
    ],
  );
  rmSync(box.path('.vimrc'));
  assertClears(shellIn(box), /vimrc is missing/);
  assert.equal(box.read('.vimrc'), 'vimrc\n');

  box.write('my config', 'edited\n');
  assertClears(shellIn(box), /my config is edited/);
  assert.deepEqual([box.read('my config'), box.read('dotfiles/gitconfig')], ['edited\n', 'edited\n']);
});

scenario('remedy: a copy that was edited, and its source too', (box) => {
  syncRepository(box, ['gitconfig'], [{ source: 'gitconfig', to: '~/.gitconfig', as: 'copy' }]);
  box.write('.gitconfig', 'here\n');
  box.write('dotfiles/gitconfig', 'there\n');
  assertClears(shellIn(box), /gitconfig is edited/);
  assert.equal(box.read('.gitconfig'), 'there\n');
  box.cli('restore').exits(0);
  assert.equal(box.read('.gitconfig'), 'here\n');
});

scenario('remedy: a dangling leftover', (box) => {
  syncRepository(box, ['bin/a', 'bin/b'], [{ source: 'bin', to: '~/bin', each: true }]);
  rmSync(box.path('dotfiles/bin/a'));
  assertClears(shellIn(box), /bin\/a: its source is gone/);
  assert.deepEqual([box.exists('bin/a'), box.read('bin/b')], [false, 'bin/b\n']);
});

scenario('remedy: a pattern that matches no folder', (box) => {
  const shell = shellIn(box);
  const pattern = { source: 'user.js', to: '~/profiles/*.default/user.js' };
  syncRepository(box, ['user.js', 'vimrc'], [pattern, { source: 'vimrc', to: '~/.vimrc' }], 1);
  assertClears(shell, /no folder matches/, ({ message, remedy }) => {
    assert.match(message, /create the folder/);
    mkdirSync(box.path('profiles/a.default'), { recursive: true });
    shell(commandIn(remedy)).exits(0);
  });
  assert.equal(box.read('profiles/a.default/user.js'), 'user.js\n');
});

scenario('remedy: a repository that has moved', (box) => {
  const shell = shellIn(box);
  syncRepository(box, ['bin/a', 'bin/b'], [{ source: 'bin', to: '~/bin', each: true }]);
  renameSync(box.path('dotfiles'), box.path('moved'));
  assertClears(shell, /is gone/, ({ remedy }) => shell(commandIn(remedy).replace('NEW-PLACE', '~/moved')).exits(0));
  assert.deepEqual([box.read('bin/a'), box.read('bin/b')], ['bin/a\n', 'bin/b\n']);
});

scenario(
  'remedy: no way in',
  (box) => {
    const shell = shellOnMachine(box);
    box.envFile('A=1\n');
    rmSync(`${box.shims}/app`);
    assertClears(shell, /no shim, hook or generator/);
    shell('. ~/.profile; env -0').has({ A: '1' });
  },
  ON_A_MACHINE,
);

scenario(
  'remedies: a desktop and services that are not reached',
  (box) => {
    const shell = shellOnMachine(box);
    box.envFile('A=1\n');
    box.write('../share/xsessions/tiles.desktop', '[Desktop Entry]\nExec=tiles\n');
    box.program('tiles', 'env -0');
    assertClears(shell, /tiles has no working shim/);
    shell('tiles').has({ A: '1' });
    assertClears(shell, /services are not reached/);
    shell('/usr/local/lib/systemd/user-environment-generators/60-envshim').says(/^A="?1"?$/m);
  },
  ON_A_MACHINE,
);

scenario(
  'remedy: GDM on Wayland, which searches no folder of the user',
  (box) => {
    const shell = shellOnMachine(box);
    box.envFile('A=1\n');
    box.link('../units/display-manager.service', '/usr/lib/systemd/system/gdm.service');
    box.write('../share/wayland-sessions/tiles.desktop', '[Desktop Entry]\nExec=tiles\n');
    box.program('tiles', 'env -0');
    shell('envshim add tiles --dir ~/shims --yes').exits(0);
    assertClears(shell, /gdm does not search ~\/shims/);
    shell(`PATH=/usr/local/bin:${box.real}:/usr/bin tiles`).has({ A: '1' });
  },
  ON_A_MACHINE,
);

scenario(
  'remedy: a slow script that starts an agent',
  (box) => {
    const start = '[ -S ~/agent ] || ssh-agent -s -a ~/agent >> ~/started';
    box.atEnd(() => {
      for (const [, pid] of box.read('started').matchAll(/PID=(\d+)/g)) process.kill(Number(pid));
    });
    const script = `# envshim: exports\n[ -S "$SSH_AUTH_SOCK" ] || { ${start}; export SSH_AUTH_SOCK=~/agent; }`;
    const socket = { SSH_AUTH_SOCK: box.path('agent') };
    for (const session of [{}, socket]) {
      box.script(`${script}\nsleep 0.4`);
      assertClears(shellIn(box, session), /loading took/, ({ remedy }) => {
        assert.equal(remedy, 'take the slow commands out of the script');
        box.script(script);
      });
    }
    box.launch().has(socket);
  },
  { requires: ['ssh-agent'] },
);
