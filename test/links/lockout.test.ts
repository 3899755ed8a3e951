import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { PRIVATE_MOUNTS, withMounts } from '../support/namespace.ts';
import { scenario } from '../support/sandbox.ts';

scenario('the way out of a shimmed shell starts with chsh, and other programs get no talk of logins', (box) => {
  box
    .cli('add', 'bash', '--dir', box.shims)
    .exits(0)
    .says(/chsh -s (\/usr)?\/bin\/bash\n.*envshim remove bash\n {2}rm /s);
  box.program('sway', '');
  assert.doesNotMatch(box.cli('add', 'sway', '--dir', box.shims).says(/Should a login fail/).out, /chsh/);
  assert.doesNotMatch(box.cli('add', 'cat', '--dir', box.shims).says(/envshim remove cat/).out, /login/);
});

for (const [kind, answers] of Object.entries({ lists: '[ $# = 1 ]', 'does not list': 'echo "$*" | grep -qw ada' })) {
  scenario(`no command removes the shell of an account that NSS ${kind}`, (box) => {
    box.cli('add', 'bash', '--dir', box.shims).exits(0);
    box.program('getent', `${answers} && echo 'ada:*:7001:7001::/home/ada:${box.shims}/bash'; exit 2`);
    box.write(`${box.config}/manifest.yaml`, 'version: 1\nshims: []\n');
    for (const args of [
      ['remove', 'bash'],
      ['remove', '--all'],
      ['restore', '--on-conflict=skip'],
      ['sync', '--prune'],
    ])
      box
        .cli(...args, { SUDO_USER: 'ada' })
        .exits(1)
        .warns(/login shell of ada/);
    assert.ok(box.exists('shims/bash'));
  });
}

scenario(
  '--yes agrees to sudo where there is no terminal',
  (box) => {
    const folder = box.path('../prefix/bin');
    mkdirSync(folder, { recursive: true });
    box
      .cli('add', 'cat', '--dir', folder)
      .exits(1)
      .warns(/add --yes/);
    const mounts = {
      '/etc/sudoers': box.write('../sudoers', 'Defaults !fqdn, !syslog\nnobody ALL=NOPASSWD: ALL\n', 0o440),
    };
    const asNobody = ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups', box.envshim];
    const isThereAfter = (...args: string[]): boolean => {
      box.run(withMounts(mounts, [...asNobody, ...args, '--yes']), { uid: 0, gid: 0 }).exits(0);
      return box.exists(`${folder}/cat`);
    };
    assert.ok(isThereAfter('add', 'cat', '--dir', folder));
    assert.ok(!isThereAfter('remove', '--all'));
    assert.ok(isThereAfter('restore'));
  },
  { ordinary: true, requires: [...PRIVATE_MOUNTS, 'sudo'] },
);
