import assert from 'node:assert/strict';
import { mkdirSync, statSync } from 'node:fs';
import { shellQuote } from '../../src/launch/script/shells/posix.ts';
import { PRIVATE_MOUNTS, withMounts } from '../support/namespace.ts';
import { scenario } from '../support/sandbox.ts';
import { KEYS, Terminal } from '../support/terminal.ts';

scenario(
  "in root's folder only the file steps go through sudo, after asking",
  async (box) => {
    const folder = box.path('../prefix/bin');
    mkdirSync(folder, { recursive: true });
    box
      .cli('add', 'cat', '--dir', folder)
      .exits(1)
      .warns(/only root can write.*on a terminal/);

    const mounts = {
      '/etc/sudoers': box.write('../sudoers', 'Defaults !use_pty, !fqdn, !syslog\nnobody ALL=NOPASSWD: ALL\n', 0o440),
    };
    const asNobody = ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups', box.envshim];
    const agree = async (...args) => {
      const command = withMounts(mounts, [...asNobody, ...args])
        .map(shellQuote)
        .join(' ');
      const terminal = new Terminal(box, command, {}, { uid: 0, gid: 0 });
      await terminal.answer(/Use sudo/, KEYS.enter);
      assert.equal(await terminal.status, 0, terminal.screen);
      assert.equal(terminal.screen.split('/prefix/bin/cat').length, 2, terminal.screen);
    };
    await agree('add', 'cat', '--dir', folder);
    assert.deepEqual(
      [`${folder}/cat`, `${box.config}/manifest.yaml`].map((path) => statSync(path).uid),
      [0, 65534],
    );
    box.script('echo A=1');
    box.run([`${folder}/cat`, '/proc/self/environ']).has({ A: '1' });
    await agree('restore');
    assert.ok(!box.exists(`${folder}/cat`) && !box.exists('../prefix/libexec'));
  },
  { ordinary: true, requires: [...PRIVATE_MOUNTS, 'sudo'] },
);
