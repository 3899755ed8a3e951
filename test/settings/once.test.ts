import assert from 'node:assert/strict';
import { onBothLaunchers } from '../support/sandbox.ts';

const SCRIPT = '# envshim: exports once watch=~/.profile\necho >> ~/runs\nexport LIST=x:$LIST';

onBothLaunchers('a nested launch loads nothing, and keeps later changes', (box) => {
  box.script(SCRIPT);
  const session = box.launch().variables;
  box
    .launch({ ...session, LIST: 'virtualenv' })
    .quiet()
    .has({ LIST: 'virtualenv' });
  assert.equal(box.runs, 1);
});

onBothLaunchers('a change to the script, the env file or a watched file loads again', (box) => {
  box.script(SCRIPT);
  let session = box.launch().variables;
  for (const change of [() => box.script(`${SCRIPT}\n`), () => box.envFile('A=1'), () => box.write('.profile', '')]) {
    change();
    session = box.launch(session).variables;
  }
  assert.deepEqual([session.LIST, box.runs], ['x:', 4]);
});

onBothLaunchers("the target's name counts only if the files mention it", (box) => {
  const launchOther = () => box.run(['cat', '/proc/self/environ'], { env: box.launch().variables });
  box.shim('cat');
  box.script(SCRIPT);
  launchOther().has({ LIST: 'x:' });
  box.script(`${SCRIPT} FOR=$ENVSHIM_TARGET`);
  launchOther().has({ FOR: 'cat' });
});

onBothLaunchers('a load that was stopped does not count', (box) => {
  box.script('# envshim: once\n[ -e ~/fine ] || kill -9 $$\necho A=1');
  const session = box.launch().variables;
  box.write('fine', '');
  box.launch(session).has({ A: '1' });
});
