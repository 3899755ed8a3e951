import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { isRoot } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';

/** The package as it is released, in a login with a runtime folder. */
function released(box) {
  const dist = join(box.root, 'package/dist');
  for (const name of fs.readdirSync(dist)) if (name.endsWith('.cache')) fs.rmSync(join(dist, name));
  const runtime = join(box.root, 'run');
  fs.mkdirSync(runtime, { mode: 0o700 });
  Object.assign(box.env, { XDG_RUNTIME_DIR: runtime, NODE_V8_COVERAGE: '' });
  box.envFile('A=1\n');
  return { bundle: join(dist, 'cli.js'), runtime, kept: join(runtime, 'envshim-compiled/list') };
}

scenario('a command keeps its compiled form once, privately, until remove --all', (box) => {
  const { runtime, kept } = released(box);
  box.cli('list').exits(0).says(/^A=1 /);
  const { ino, mode } = fs.statSync(kept);
  assert.equal(mode & 0o777, 0o600);
  box.cli('list').exits(0).says(/^A=1 /);
  box.cli('remove', '--all', '--dry-run').exits(0);
  assert.equal(fs.statSync(kept).ino, ino);
  box.cli('remove', '--all').exits(0);
  assert.deepEqual(fs.readdirSync(runtime), []);
});

scenario('the compiled form does not outlast an upgrade of equal size', (box) => {
  const { bundle } = released(box);
  box.cli('list').says(/differs in this shell/);
  fs.writeFileSync(bundle, fs.readFileSync(bundle, 'utf8').replace('* differs in this', '* DIFFERS in this'));
  box.cli('list').says(/DIFFERS in this shell/);
});

scenario('a compiled form that is cut short, or that others may write, is replaced', (box) => {
  const { kept } = released(box);
  box.cli('list').exits(0);
  for (const spoil of [() => fs.truncateSync(kept, 5000), () => fs.chmodSync(kept, 0o666)]) {
    spoil();
    const { ino } = fs.statSync(kept);
    box.cli('list').exits(0).says(/^A=1 /);
    assert.notEqual(fs.statSync(kept).ino, ino);
  }
});

scenario("nothing is kept in a runtime folder that is open, or another account's", (box) => {
  const { runtime } = released(box);
  fs.chmodSync(runtime, 0o777);
  box.cli('list').exits(0);
  fs.chmodSync(runtime, 0o700);
  if (isRoot) {
    fs.chownSync(runtime, 65534, 65534);
    box.cli('list').exits(0);
  }
  assert.deepEqual(fs.readdirSync(runtime), []);
});

// esbuild escapes other characters everywhere but in a regular expression.
scenario('the bundle is ASCII, since it is read as latin1', (box) => {
  assert.equal(fs.readFileSync(released(box).bundle, 'latin1').match(/.{0,40}[\x80-\xff]/)?.[0], undefined);
});
