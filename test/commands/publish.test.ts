import assert from 'node:assert/strict';
import { onPrivateBus } from '../support/bus.ts';
import { scenario } from '../support/sandbox.ts';

function recordHelpers(box) {
  box.program('dbus-update-activation-environment', 'echo "$*" | sed "s/ ENVSHIM_.*//; s/ *$//" > ~/published');
  box.program('systemctl', 'echo "$*" > ~/unset');
}

scenario(
  'publish reaches a service that the bus starts afterwards',
  (box) => {
    box.script('echo "A=for $ENVSHIM_TARGET"');
    onPrivateBus(box, 'envshim publish --target sway >/dev/null && service').has({ A: 'for sway' });
  },
  { requires: ['dbus-run-session'] },
);

scenario('values that the caller has already are published, and vanished ones unset', (box) => {
  recordHelpers(box);
  box.script('# envshim: exports once\nexport A=1 B=2 SAME=1');
  const session = box.launch({ SAME: '1' }).variables;
  box.cli('publish', session).exits(0);
  assert.equal(box.read('published'), '--systemd A B SAME\n');
  box.script('# envshim: exports once\nexport A=1 SAME=1\n# export B=2');
  box.cli('publish', session).exits(0);
  assert.deepEqual([box.read('published'), box.read('unset')], ['--systemd A SAME\n', '--user unset-environment B\n']);
});

scenario('outside a session, what was published before and is gone is unset, but not after a failed load', (box) => {
  recordHelpers(box);
  box.envFile('A=1\nB=2');
  box.cli('publish').exits(0);
  box.envFile('A=1');
  assert.deepEqual(box.cli('publish', '--dry-run', '--json').json.unset, ['B']);
  box.script('kill -9 $$');
  box.cli('publish').exits(1);
  assert.ok(!box.exists('unset'));
  box.script('');
  box
    .cli('publish')
    .exits(0)
    .says(/unset +B/);
});

scenario('publish fails without a bus', (box) => {
  box.envFile('A=1');
  box.program('dbus-update-activation-environment', 'exit 71');
  box
    .cli('publish')
    .exits(1)
    .warns(/cannot reach the session bus/);
});

scenario('a profile that the script sources may call publish and print', (box) => {
  box.script('# envshim: exports\necho >> ~/runs; export A=1; envshim publish; eval "$(envshim print)"');
  box
    .launch()
    .has({ A: '1' })
    .warns(/being loaded already/);
  assert.equal(box.runs, 1);
});

/** A user manager that keeps its variables in a file, and has B from elsewhere too. */
function fakeManager(box) {
  box.write('run/systemd/private', '');
  box.program('systemctl', 'echo "$*" >> ~/calls; [ "$2" != show-environment ] || cat ~/manager');
  return { XDG_RUNTIME_DIR: box.path('run') };
}

scenario('only what is gone afterwards is reported as unset, and systemd is reached without a bus', (box) => {
  const env = fakeManager(box);
  box.program('dbus-update-activation-environment', 'exit 71');
  box.write('manager', 'B=elsewhere\nENVSHIM_CHANGED=1:+A:+B:+C\n');
  box.envFile('A=1');
  const { published, unset, stillSet } = box.cli('publish', '--json', env).exits(0).quiet().json;
  assert.deepEqual([published, unset, stillSet], [['A'], ['C'], ['B']]);
  assert.match(box.read('calls'), /import-environment A ENVSHIM_LOADED/);
});

scenario(
  'a bus without a manager gets the files on top of its own variables, and nothing of the shell',
  (box) => {
    box.envFile('PATH=/a:$PATH\nFROM=${SSH_CLIENT:-here}');
    const steps = 'PATH=/venv:$PATH SSH_CLIENT=far envshim run envshim publish >/dev/null && service';
    onPrivateBus(box, steps).has({ PATH: `/a:${box.env.PATH}`, FROM: 'here' });
  },
  { requires: ['dbus-run-session'] },
);

scenario('an old systemd gets all but the control characters', (box) => {
  const env = fakeManager(box);
  box.program('dbus-update-activation-environment', 'exit 71');
  box.program('systemctl', 'case "$*" in *BOLD*) exit 1 ;; *import*) echo "$*" > ~/taken ;; esac');
  box.envFile('A=1\nBOLD=\x1b[1m');
  box
    .cli('publish', env)
    .exits(0)
    .warns(/BOLD: this systemd refuses control characters/);
  assert.match(box.read('taken'), /import-environment A ENVSHIM_/);
});

scenario('without a user manager nothing is reported as unset, and that is no error', (box) => {
  box.program('dbus-update-activation-environment', '');
  box.program('systemctl', 'exit 1');
  box.envFile('A=1\nB=1');
  box.cli('publish').exits(0);
  box.envFile('A=1');
  assert.doesNotMatch(
    box
      .cli('publish')
      .exits(0)
      .quiet()
      .says(/remain +B\n +D-Bus cannot unset/).out,
    /^unset/m,
  );
});

scenario(
  'a bus gets back the value from before a line that is deleted',
  (box) => {
    box.envFile('LANG=C\nPATH=/a:$PATH\n');
    const steps = 'envshim publish >/dev/null && envshim run envshim unset LANG PATH >said 2>&1 && service';
    onPrivateBus(box, steps, { LANG: 'C.UTF-8' }).has({ LANG: 'C.UTF-8', PATH: box.env.PATH });
    assert.doesNotMatch(box.read('said'), /cannot unset/);
  },
  { requires: ['dbus-run-session'] },
);

scenario(
  "set passes the shell's message on once, though it loads again for the services",
  (box) => {
    for (const [line, message] of [
      ['if then', /syntax error/gi],
      ['exprot A=1', /not found/g],
    ]) {
      box.script(`# envshim: exports once\n${line}`);
      const { err } = onPrivateBus(box, `envshim set B=${line.length}`).exits(0);
      assert.equal(err.match(message)?.length, 1, err);
    }
  },
  { requires: ['dbus-run-session'] },
);
