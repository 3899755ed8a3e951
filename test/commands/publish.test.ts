import assert from 'node:assert/strict';
import { onPrivateBus } from '../support/bus.ts';
import { scenario } from '../support/sandbox.ts';

function recordHelpers(box) {
  box.program('dbus-update-activation-environment', 'echo "$*" > ~/published');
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

scenario('inside a session, matching values are published and vanished ones unset', (box) => {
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
