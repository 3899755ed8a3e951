import assert from 'node:assert/strict';
import { scenario } from '../support/sandbox.ts';
import { isAlive, until } from '../support/terminal.ts';

scenario('a sandbox goes without a trace, though a process in it is still writing', async (box, t) => {
  const writer = 'while [ $SECONDS -lt 20 ]; do mkdir -p ~/files/$RANDOM; done';
  const pid = box.bash(`setsid bash -c '${writer}' >/dev/null & echo $!`).exits(0).out;
  await until(() => box.exists('files'));
  t.after(() => {
    assert.equal(isAlive(pid), false);
    assert.equal(box.exists(box.root), false);
  });
});
