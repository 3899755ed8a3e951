import assert from 'node:assert/strict';
import { appendFileSync, mkdirSync, readdirSync, readFileSync, readlinkSync, rmSync, statSync } from 'node:fs';
import { shellQuote } from '../../src/launch/script/shells/posix.ts';
import { PRIVATE_MOUNTS, withMounts } from '../support/namespace.ts';
import { scenario } from '../support/sandbox.ts';
import { KEYS, Terminal } from '../support/terminal.ts';

const BASH = { SHELL: '/bin/bash' };
const GUARD = 'case $- in *i*) ;; *) return;; esac\n';
const GENERATOR = 'lib/systemd/user-environment-generators/60-envshim';

const setUpShell = (box, env = BASH) => box.cli('setup', 'shell', '--yes', env).exits(0);
const hooksIn = (box, path) => box.read(path).match(/added by envshim setup/g)?.length ?? 0;

for (const undo of [['restore'], ['remove', '--all']]) {
  scenario(`${undo.join(' ')} gives every startup file back byte for byte`, (box) => {
    const files = {
      '.bashrc': Buffer.from(`# caf\xe9\n\n${GUARD}alias l=ls`, 'latin1'),
      '.bash_profile': Buffer.from('A=1\r\nB=2\r\n'),
      '.profile': Buffer.alloc(0),
    };
    for (const [name, content] of Object.entries(files)) box.write(name, content, 0o600);
    setUpShell(box);
    assert.deepEqual(
      Object.keys(files).map((name) => hooksIn(box, name)),
      [3, 2, 2],
    );
    assert.equal(box.cli('setup', 'shell', '--json', BASH).exits(0).json.id, null);

    box.cli(...undo, BASH).exits(0);
    for (const [name, content] of Object.entries(files)) {
      assert.deepEqual(readFileSync(box.path(name)), content);
      assert.equal(statSync(box.path(name)).mode & 0o777, 0o600);
    }
    assert.ok(!box.exists('.local/share/envshim'));
  });

  scenario(`${undo.join(' ')} deletes what setup created, and keeps later edits`, (box) => {
    setUpShell(box);
    appendFileSync(box.path('.bashrc'), 'alias l=ls\n');
    box.cli(...undo, BASH).exits(0);
    assert.equal(box.read('.bashrc'), 'alias l=ls\n');
    assert.ok(!box.exists('.profile'));

    setUpShell(box, { SHELL: '/usr/bin/fish' });
    box.cli(...undo, BASH).exits(0);
    assert.ok(!box.exists('.config/fish'));
  });
}

scenario('setup writes the starter script only where there is no configuration', (box) => {
  setUpShell(box);
  assert.match(box.read(`${box.config}/script`), /exports once/);
  box.cli('restore').exits(0);
  box.envFile('A=1\n');
  setUpShell(box);
  assert.ok(!box.exists(`${box.config}/script`));
});

scenario('setup shows its plan and asks first', async (box) => {
  assert.match(box.cli('setup', 'shell', BASH).exits(1).warns(/--yes/).err, /write +~\/.bashrc/);
  box
    .cli('setup', 'shell', '--dry-run', BASH)
    .exits(0)
    .says(/write +~\/.profile/);
  assert.ok(!box.exists('.bashrc'));

  const terminal = new Terminal(box, 'SHELL=/bin/bash envshim setup shell');
  await terminal.answer(/Go ahead/, KEYS.enter);
  assert.equal(await terminal.status, 0, terminal.screen);
  assert.equal(hooksIn(box, '.bashrc'), 2);
  assert.equal(terminal.screen.match(/~\/\.bashrc/g).length, 1, 'the plan is not repeated');
});

scenario('a linked startup file stays a link, and for a read-only one the line is printed', (box) => {
  box.link('.bashrc', box.write('dotfiles/bashrc', GUARD));
  box.write('.profile', 'A=1\n', 0o444);
  const { out } = setUpShell(box).says(/skip +~\/.profile \(it is read-only\)/);
  assert.equal(readlinkSync(box.path('.bashrc')), box.path('dotfiles/bashrc'));
  assert.equal(hooksIn(box, 'dotfiles/bashrc'), 3);
  assert.equal(box.read('.profile'), 'A=1\n');
  assert.equal(out.match(/added by envshim setup/g).length, 2);
});

scenario("setup follows ZDOTDIR, leaves the user's own hook alone, and owns up to a shell without one", (box) => {
  box.write('.zshenv', 'ZDOTDIR="$HOME/zsh"\n');
  box.write('zsh/.zshrc', 'eval "$(envshim hook zsh)"\n');
  setUpShell(box, { SHELL: '/bin/zsh' });
  assert.deepEqual(
    ['.zshenv', 'zsh/.zprofile', 'zsh/.zshrc'].map((name) => hooksIn(box, name)),
    [2, 2, 2],
  );
  assert.match(box.read('zsh/.zshrc'), /^eval "\$\(envshim hook zsh\)"$/m);
  setUpShell(box, { SHELL: '/bin/tcsh' }).says(/there is no hook for tcsh/);
});

scenario('a profile that starts a desktop has the hook before that', (box) => {
  box.write('.profile', '#!/bin/sh\n[ "$(tty)" = /dev/tty1 ] && exec sway\n');
  setUpShell(box);
  assert.match(
    box.read('.profile'),
    /^#!\/bin\/sh\n.* opening .*\n.* before a program .*\n.*exec sway\n.* closing .*\n$/,
  );
});

scenario('undoing an earlier run keeps the launcher that the hook needs', (box) => {
  box.cli('add', 'cat', '--dir', box.shims).exits(0);
  setUpShell(box);
  box.cli('restore', '1').exits(0);
  assert.ok(box.exists('.local/share/envshim/envshim'));
});

/** An ordinary account on a machine with three desktops, whose /usr/local is the sandbox's. */
function machine(box, sudoers) {
  const local = box.path('../local');
  mkdirSync(`${local}/bin`, { recursive: true });
  for (const [name, command] of Object.entries({
    a: 'sh -c "exec env -u X dbus-run-session -- tiles"',
    b: 'gnome-session',
    c: 'gone',
  }))
    box.write(`../share/xsessions/${name}.desktop`, `[Desktop Entry]\nExec=${command}\n`);
  for (const name of ['tiles', 'gnome-session']) box.program(name, 'echo "A=$A"');
  mkdirSync(box.path('../run/systemd/system'), { recursive: true });
  const mounts = {
    '/usr/local': local,
    '/run': box.path('../run'),
    '/etc/sudoers': box.write('../sudoers', `Defaults !use_pty, !fqdn, !syslog\n${sudoers}\n`, 0o440),
  };
  const asNobody = ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups'];
  const env = { ...BASH, PATH: `/usr/local/bin:${box.env.PATH}` };
  const asRoot = { uid: 0, gid: 0 };
  const command = (argv) => withMounts(mounts, [...asNobody, ...argv]);
  return {
    run: (...argv) => box.run(['setsid', '-w', ...command(argv)], { env, ...asRoot }),
    onTerminal: (...argv) => new Terminal(box, command(argv).map(shellQuote).join(' '), env, asRoot),
  };
}

const ON_A_MACHINE = { ordinary: true, requires: [...PRIVATE_MOUNTS, 'sudo', 'systemctl'] };

scenario(
  'with sudo, one setup shims the desktops that systemd does not start, and links the generator',
  async (box) => {
    const { run, onTerminal } = machine(box, 'nobody ALL=NOPASSWD: ALL');
    box.envFile('A=1\n');
    run('envshim', 'setup', '--yes').exits(0);
    run('tiles').says(/^A=1$/m);
    assert.ok(!box.exists('../local/bin/gnome-session') && !box.exists('../local/bin/gone'));
    assert.equal(readlinkSync(box.path(`../local/${GENERATOR}`)), '/usr/local/libexec/envshim/envshim');
    assert.equal(statSync(box.path('../local/libexec/envshim/envshim')).uid, 0);
    assert.equal(run('envshim', 'setup', '--yes', '--json').exits(0).json.id, null);
    assert.equal(run('envshim', 'sync', '--prune', '--json').exits(0).json.id, null);
    const { reach } = run('envshim', 'status', '--json').exits(0).json;
    assert.deepEqual(
      reach.map(({ what, through }) => `${what} ${through}`),
      ['shell hook', 'desktop generator', 'desktop shim', 'services generator'],
    );

    for (const undo of [['restore'], ['remove', '--all']]) {
      run('envshim', 'setup', '--yes').exits(0);
      const terminal = onTerminal('envshim', ...undo);
      await terminal.answer(/Use sudo/, KEYS.enter);
      assert.equal(await terminal.status, 0, terminal.screen);
      assert.deepEqual(readdirSync(box.path('../local'), { recursive: true }), ['bin']);
    }
  },
  ON_A_MACHINE,
);

scenario(
  'without sudo, setup does the rest and says what is left',
  (box) => {
    const { run } = machine(box, '');
    run('envshim', 'setup', '--yes')
      .exits(0)
      .says(/run: envshim setup desktop/, /run: envshim setup systemd/);
    assert.equal(hooksIn(box, '.bashrc'), 2);
    assert.ok(!box.exists('../local/lib'));
    assert.ok(box.exists('.config/systemd/user/default.target.wants/envshim-publish.path'));
    run('envshim', 'setup', 'systemd', '--yes').exits(1);
  },
  ON_A_MACHINE,
);

scenario(
  "another account's shims and launcher copy are left to it",
  (box) => {
    const { run } = machine(box, 'nobody ALL=NOPASSWD: ALL');
    run('envshim', 'setup', '--yes').exits(0);
    const asAnother = (...args) => run('env', `HOME=${box.path('second')}`, 'envshim', ...args);
    run('mkdir', box.path('second')).exits(0);
    asAnother('setup', 'shell', '--yes').exits(0);
    const copies = [box.path('../local/libexec/envshim/envshim'), box.path('second/.local/share/envshim/envshim')];
    for (const copy of copies) appendFileSync(copy, 'older');

    asAnother('sync').exits(0);
    assert.deepEqual(
      copies.map((copy) => box.read(copy).endsWith('older')),
      [true, false],
    );
    asAnother('doctor').says(/outdated copy\s+another account made it/);
    asAnother('remove', '--all', '--yes')
      .exits(0)
      .says(/skip .*tiles \(another account made it/, /skip .*60-envshim/, /remove +~\/.bashrc/);
    assert.deepEqual(
      ['../local/bin/tiles', ...copies].map((path) => box.exists(path)),
      [true, true, false],
    );
    asAnother('remove', 'tiles', '--yes').exits(0);
    assert.ok(!box.exists('../local/bin/tiles'));
  },
  ON_A_MACHINE,
);

scenario(
  "without sudo, remove --all takes out the account's own files and says what is left",
  (box) => {
    const { run } = machine(box, '');
    box.link('../local/bin/tiles', box.envshim);
    run('envshim', 'setup', 'shell', '--yes').exits(0);
    run('envshim', 'remove', '--all', '--yes')
      .exits(1)
      .says(/skip .*tiles \(only root can remove it/)
      .warns(/sudo failed, so what needs root stays/);
    assert.ok(!box.exists('.bashrc') && box.exists('../local/bin/tiles'));
  },
  ON_A_MACHINE,
);

scenario(
  'setup through sudo says whose it was',
  (box) => {
    box
      .cli('setup', 'shell', '--yes', { SHELL: '/bin/bash', SUDO_USER: 'tester' })
      .says(/root's setup, which reaches no shell of tester/);
  },
  { requires: ['root'] },
);

scenario(
  'a generator that somebody else installed is neither doubled nor removed',
  (box) => {
    const { run } = machine(box, '');
    box.link(`../local/${GENERATOR}`, box.envshim);
    run('envshim', 'setup', 'systemd', '--yes')
      .exits(0)
      .says(/keep .*60-envshim/);
    run('envshim', 'remove', '--all').exits(0);
    assert.ok(box.exists(`../local/${GENERATOR}`));
  },
  ON_A_MACHINE,
);

scenario('a typed answer counts, and only "yes" agrees', async (box) => {
  for (const [typed, status] of Object.entries({ n: 1, No: 1, cancel: 1, j: 1, 'n\x7fyes': 0 })) {
    const terminal = new Terminal(box, 'SHELL=/bin/bash envshim setup shell');
    await terminal.answer(/Go ahead/, typed + KEYS.enter);
    assert.equal(await terminal.status, status, terminal.screen);
    assert.equal(box.exists('.bashrc'), status === 0, typed);
  }
});

scenario(
  'where systemd does not run, setup says so, and shims the desktop that it would have started',
  (box) => {
    const { run } = machine(box, 'nobody ALL=NOPASSWD: ALL');
    rmSync(box.path('../run/systemd'), { recursive: true });
    run('envshim', 'setup', '--yes')
      .exits(0)
      .says(/once the machine boots with systemd/);
    assert.ok(box.exists('../local/bin/gnome-session'));
    assert.ok(run('envshim', 'status', '--json').json.reach.every(({ through }) => through !== 'generator'));
    assert.doesNotMatch(run('envshim', 'doctor').out, /own editor/);
    rmSync(box.path('.config/systemd'), { recursive: true });
    assert.doesNotMatch(run('envshim', 'doctor').says(/session/).out, /own editor/);
  },
  ON_A_MACHINE,
);

scenario(
  'setup hooks a fish that bash starts, but not one that only runs a command',
  (box) => {
    box.write('.bashrc', 'fish -c true\n');
    setUpShell(box);
    assert.ok(!box.exists('.config/fish/config.fish'));
    box.write(
      '.bashrc',
      'case $- in *i*) [ -z "$BASH_EXECUTION_STRING" ] && SHELL=/usr/bin/fish exec fish $LOGIN;; esac\n',
    );
    setUpShell(box);
    assert.equal(hooksIn(box, '.config/fish/config.fish'), 2);
  },
  { requires: ['fish'] },
);

for (const undo of [['undo', '--yes'], ['restore'], ['remove', '--all']]) {
  scenario(`setup turns live on beside a linked env, and ${undo.join(' ')} turns it off`, (box) => {
    const local = `${box.config}.local`;
    box.link(`${box.config}/env`, box.write('dotfiles/env', 'A=1\n'));
    box.program('sway', 'true');
    box.cli('add', 'sway', '--dir', box.shims).exits(0);
    box.cli('setup', 'desktop', '--dry-run').says(/envshim.local \(live=sway\)/);
    assert.ok(!box.exists(local));
    box.cli('setup', 'desktop', '--yes').says(/edits reach what sway starts \(live=sway\)/);
    assert.match(box.read(local), /^# envshim: live=sway /);
    assert.equal(box.read('dotfiles/env'), 'A=1\n');
    assert.equal(box.cli('setup', 'desktop', '--json').exits(0).json.id, null);

    if (undo[0] !== 'undo') appendFileSync(box.path(local), 'B=2\n');
    box.cli(...undo).exits(0);
    assert.equal(box.exists(local) && box.read(local), undo[0] !== 'undo' && 'B=2\n');
  });
}

scenario('setup mends its own line for live where a name in it is mistyped', (box) => {
  const local = box.write(`${box.config}.local`, '# envshim: live=swya,awesome # by envshim setup\nA=1\n');
  box.program('sway', 'true');
  box.cli('add', 'sway', '--dir', box.shims).exits(0);
  box.cli('setup', 'desktop', '--yes').says(/edits reach what sway starts \(live=sway\)/);
  assert.equal(box.read(local), '# envshim: live=sway,awesome # by envshim setup\nA=1\n');
  box.cli('get', 'A').exits(0).quiet();
});

scenario(
  'for a desktop with no way in, setup offers to shim the menus',
  async (box) => {
    const { run, onTerminal } = machine(box, 'nobody ALL=NOPASSWD: ALL');
    box.program('rofi', 'true');
    run('envshim', 'setup', 'desktop', '--yes').says(/run: envshim add rofi/);
    assert.ok(!readdirSync(box.path('../local/bin')).includes('rofi'));
    const terminal = onTerminal('envshim', 'setup', 'desktop');
    await terminal.answer(/Shim rofi/, KEYS.enter);
    await terminal.answer(/Go ahead/, KEYS.enter);
    assert.equal(await terminal.status, 0, terminal.screen);
    assert.ok(readdirSync(box.path('../local/bin')).includes('rofi'));
    assert.doesNotMatch(terminal.screen, /envshim add/);
  },
  ON_A_MACHINE,
);

scenario(
  'through sudo, setup says that live is still off for the caller',
  (box) => {
    box.program('sway', 'true');
    box.cli('add', 'sway', '--dir', box.shims).exits(0);
    box.cli('setup', 'desktop', '--yes', { SUDO_USER: 'nobody' }).says(/as nobody, run: envshim setup desktop/);
  },
  { requires: ['root'] },
);

scenario('setup advises migrate only while something would move', (box) => {
  const advises = () => /envshim migrate/.test(setUpShell(box).out);
  box.envFile('PAGER=less\n');
  box.write('.bashrc', 'export HISTSIZE=9 GPG_TTY=$(tty)\nexport PAGER=more\n[ -n "$SSH_TTY" ] && export A=1\n');
  assert.equal(advises(), false);
  appendFileSync(box.path('.bashrc'), 'export EDITOR=vi\n');
  assert.equal(advises(), true);
  box.cli('migrate', '--yes', BASH).says(/Moved 1 variable/);
  assert.equal(advises(), false);
});
