// Values that do harm, as set, edit, doctor and migrate tell of them.

import assert from 'node:assert/strict';
import { scenario } from '../support/sandbox.ts';

const REQUIRES = { requires: ['zsh', 'locale'] };
const HARMFUL = {
  SSH_AUTH_SOCK: '/run/agent',
  DISPLAY: ':0',
  WAYLAND_DISPLAY: 'wayland-1',
  TERM: 'xterm',
  FPATH: '/opt/functions',
  LANG: 'xx_YY.UTF-8',
  LC_TIME: 'xx_YY',
};

function editTo(box, body, env = {}) {
  box.script('# envshim: exports once');
  box.write('wanted', `#!/bin/sh -s\n# envshim: exports once\n${body}\n`);
  return box.cli('edit', 'script', { EDITOR: 'cp ~/wanted', ...env });
}

scenario(
  'set warns of each with a remedy, and doctor names its line',
  (box) => {
    const { err } = box.cli('set', ...Object.entries(HARMFUL).map((pair) => pair.join('='))).exits(0);
    const { out } = box.cli('doctor');
    for (const name of Object.keys(HARMFUL)) {
      assert.match(err, new RegExp(`\\b${name} .*\\(with "envshim edit env", `));
      assert.match(out, new RegExp(`env:\\d+: (a fixed )?${name} `));
    }
  },
  REQUIRES,
);

scenario(
  'edit objects, also where the caller has that value already',
  (box) => {
    for (const [name, value] of Object.entries(HARMFUL))
      assert.match(
        editTo(box, `export ${name}=${value}`, { [name]: value }).exits(1).err,
        new RegExp(`:3: .*${name} `),
      );
    for (const line of [
      '[ -d / ] && export SSH_AUTH_SOCK=~/agent',
      'TERM=vt100; export TERM',
      'export FPATH=/f:$FPATH',
    ])
      assert.match(editTo(box, line).exits(1).err, /a fixed|zsh's own/);
  },
  REQUIRES,
);

scenario(
  'the right ways to write them pass',
  (box) => {
    const own = box.run(['zsh', '-fc', 'print -rn -- $FPATH']).out;
    box.cli('set', 'LANG=C.UTF-8', 'LC_TIME=POSIX', 'LC_TERMINAL=x', `FPATH=/f:${own}`).exits(0).quiet();
    for (const line of [
      'export TERM="${TERM:-xterm}"',
      ': "${DISPLAY:=:0}"; export DISPLAY',
      '[ -n "$SSH_CONNECTION" ] || export SSH_AUTH_SOCK=~/agent',
      'case $TERM in foot) ;; *) export TERM=xterm ;; esac',
      'if [ -e /nowhere ]; then export WAYLAND_DISPLAY=w; fi',
    ])
      editTo(box, line, { WAYLAND_DISPLAY: 'wayland-0' }).exits(0);
  },
  REQUIRES,
);

scenario(
  'migrate warns of what it has moved',
  (box) => {
    box.write('.profile', 'export SSH_AUTH_SOCK="$HOME/agent"\nexport LANG=xx_YY.UTF-8\n');
    const { err } = box.cli('migrate', '--yes', { SHELL: '/bin/bash', SSH_AUTH_SOCK: box.path('agent') }).exits(0);
    assert.match(err, /:\d+: a fixed SSH_AUTH_SOCK/);
    assert.match(err, /:\d+: LANG names a locale/);
  },
  REQUIRES,
);
