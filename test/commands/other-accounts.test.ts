import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chmodSync, chownSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { program } from '../support/machine.ts';
import { PRIVATE_MOUNTS, passwdWith, TESTER, withMounts } from '../support/namespace.ts';
import { scenario } from '../support/sandbox.ts';

const COPY = '.local/share/envshim/envshim';
const AS_ROOT = { requires: ['root'] };
const giveAway = (path) => execFileSync('chown', ['-hR', `${TESTER}:${TESTER}`, path]);
const listing = (path) => readdirSync(path, { recursive: true }).sort();

function anothersFolder(box) {
  const folder = box.path('../theirs');
  mkdirSync(folder);
  giveAway(folder);
  return folder;
}

for (const name of ['bash', 'zsh', 'fish', 'dash']) {
  const setUp = (box) => {
    const env = { SHELL: program(name) };
    box.envFile('A=1\n');
    box.cli('setup', 'shell', '--yes', env).exits(0);
    return () => box.run([program(name), '-lc', '/usr/bin/env -0'], { env });
  };

  scenario(
    `root's ${name} does not run the launcher in a home that sudo -E kept`,
    (box) => {
      const logIn = setUp(box);
      box.write(COPY, `#!/bin/sh\n: >'${box.path('ran')}'\n`, 0o755);
      giveAway(box.home);
      logIn().quiet().has({ A: undefined });
      assert.ok(!box.exists('ran'));
    },
    { requires: ['root', name] },
  );

  scenario(
    `${name} passes over a launcher for another processor, in silence`,
    (box) => {
      const logIn = setUp(box);
      // A login sets PATH anew before it reads the user's files.
      const start = () =>
        name === 'bash' || name === 'dash' ? box.run([program(name), '-c', '. ~/.profile; /usr/bin/env -0']) : logIn();
      const foreign = readFileSync('/bin/true');
      foreign.writeUInt16LE(0x7ffe, 18);
      rmSync(box.path(COPY));
      box.write(COPY, foreign, 0o755);
      start().quiet().has({ A: '1' });
    },
    { requires: [name] },
  );
}

scenario(
  "a launcher in another account's home gives root no prompt hook",
  (box) => {
    box.cli('setup', 'shell', '--yes', { SHELL: '/bin/bash' }).exits(0);
    const hook = () =>
      box.run(withMounts({ '/etc/passwd': passwdWith(box, '/bin/sh') }, [box.path(COPY), 'hook', 'bash']));
    hook().says(/--prompt/);
    giveAway(box.home);
    assert.equal(hook().exits(0).out, '');
  },
  { requires: PRIVATE_MOUNTS },
);

scenario(
  'root loads no file that another account could change or replace',
  (box) => {
    const file = box.envFile('A=1\n');
    const launch = () => box.run([box.envshim, 'run', '/usr/bin/env', '-0']);
    chmodSync(file, 0o664);
    launch()
      .has({ A: undefined })
      .warns(/chmod g-w/);
    chmodSync(file, 0o644);
    chmodSync(dirname(box.config), 0o775);
    launch()
      .has({ A: undefined })
      .warns(/may write to .*\.config,/);
    chmodSync(dirname(box.config), 0o1777);
    launch().quiet().has({ A: '1' });

    rmSync(file);
    box.link(file, box.write('../elsewhere/deep/env', 'A=1\n', 0o644));
    launch().quiet().has({ A: '1' });
    chownSync(box.path('../elsewhere'), TESTER, TESTER);
    launch()
      .has({ A: undefined })
      .warns(/may write to .*elsewhere,/);
  },
  AS_ROOT,
);

scenario(
  'after su, root writes nothing in the folders that it kept',
  (box) => {
    const theirs = anothersFolder(box);
    const commands = [
      ['set', 'A=1'],
      ['setup', 'shell', '--yes'],
      ['migrate', '--yes'],
      ['undo', '--yes'],
      ['doctor'],
      ['why', 'A', '--trace'],
    ];
    for (const [at, name] of ['XDG_CONFIG_HOME', 'XDG_DATA_HOME', 'XDG_STATE_HOME', 'XDG_CACHE_HOME'].entries())
      for (const words of at === 0 ? commands : commands.slice(0, 1))
        box
          .cli(...words, { [name]: `${theirs}/new` })
          .exits(1)
          .warns(/another account's/);
    assert.deepEqual(listing(theirs), []);
  },
  AS_ROOT,
);

scenario(
  "root publishes nothing to another account's session",
  (box) => {
    const theirs = anothersFolder(box);
    box.write(`${theirs}/systemd/private`, '');
    for (const helper of ['systemctl', 'dbus-update-activation-environment'])
      box.program(helper, `: >'${box.path('told')}'`);
    const env = { XDG_RUNTIME_DIR: theirs, DBUS_SESSION_BUS_ADDRESS: `unix:path=${theirs}/bus` };
    box.script('# envshim: publish=true\necho B=1');
    box.cli('set', 'A=1', env).exits(0);
    box
      .run([box.envshim, 'run', 'true'], { env })
      .exits(0)
      .warns(/another account's/);
    assert.ok(!box.exists('told'));
  },
  AS_ROOT,
);
