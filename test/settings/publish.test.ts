import assert from 'node:assert/strict';
import { onPrivateBus } from '../support/bus.ts';
import { onBothLaunchers } from '../support/sandbox.ts';

const HELPER = 'dbus-update-activation-environment';
const MARKS = 'ENVSHIM_LOADED ENVSHIM_CHANGED ENVSHIM_RECORD';
const SCRIPT = String.raw`# envshim: once publish=app
printf 'A=two words\nRAW=\377\na.b=1\n'`;

onBothLaunchers(
  'a service that the bus starts sees the value, but not what the bus would refuse',
  (box) => {
    box.script(SCRIPT);
    onPrivateBus(box, 'app /dev/null; service').has({ A: 'two words', RAW: undefined, 'a.b': '1' });
  },
  { requires: ['dbus-run-session'] },
);

onBothLaunchers('only listed targets publish, also inside a session, and by name alone', (box) => {
  box.script(SCRIPT);
  box.program(HELPER, 'echo "$* / $A" >> ~/calls');
  const session = box.run([box.shim('cat'), '/proc/self/environ']).variables;
  assert.ok(!box.exists('calls'));
  box.launch({ ...session, RAW: undefined }).quiet();
  assert.equal(box.read('calls'), `--systemd A ${MARKS} / two words\na.b / two words\n`);
});

onBothLaunchers('a failing or hanging helper costs a warning', (box) => {
  box.script(SCRIPT);
  for (const [body, warning] of [
    ['echo $A >&2; exit 71', /cannot reach the session bus/],
    ['exit 1', /status 1/],
    ['sleep 60', /no answer within 2s/],
  ]) {
    box.program(HELPER, body);
    assert.doesNotMatch(box.launch().has({ A: 'two words' }).warns(warning).err, /two words/);
  }
});

onBothLaunchers('the next launch unsets what is gone, and no user manager is no error', (box) => {
  box.program(HELPER, '');
  box.program('systemctl', 'echo "$*" >> ~/calls; exit 1');
  box.envFile('# envshim: publish=app\nA=1\nB=1');
  box.launch().quiet();
  box.envFile('# envshim: publish=app\nA=1');
  box.launch().quiet();
  box.launch().quiet();
  assert.equal(box.read('calls'), '--user unset-environment B\n');
});
