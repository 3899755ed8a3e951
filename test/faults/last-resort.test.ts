import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { onNativeLauncher } from '../support/sandbox.ts';
import { isAlive } from '../support/terminal.ts';

/** Renames the core's entry point inside the binary, so that the engine throws as soon as it is called. */
function breakEngine(box) {
  const binary = readFileSync(box.envshim, 'latin1');
  const image = binary.indexOf('envshim heap image');
  assert.ok(binary.includes('main', image));
  writeFileSync(box.envshim, binary.slice(0, image) + binary.slice(image).replaceAll('main', 'mien'), 'latin1');
}

onNativeLauncher('with a damaged engine, shims and run start the target with the inherited environment', (box) => {
  box.script('echo A=1');
  box.link('second/app', box.envshim);
  breakEngine(box);
  const env = { KEPT: '1', PATH: `${box.shims}:${box.path('second')}:${box.real}` };
  box
    .launch(env)
    .has({ A: undefined, KEPT: '1' })
    .warns(/engine failed/);
  box.cli('run', '--', 'app', '/proc/self/environ', env).has({ A: undefined, KEPT: '1' });
  assert.equal(box.run(['app', '/proc/self/cmdline'], { argv0: '-app' }).out.split('\0')[0], '-app');
  box
    .cli('doctor')
    .exits(1)
    .warns(/reinstall/);
});

onNativeLauncher('a crash while the script runs ends the script, and the target starts with clean signals', (box) => {
  box.script('echo $$ > ~/pid; echo A=1; kill -SEGV $PPID; sleep 60');
  const { out } = box
    .run(['app', '/proc/self/status'])
    .exits(0)
    .warns(/engine failed/);
  assert.match(out, /^SigBlk:\s+0+$/m);
  assert.ok(!isAlive(box.read('pid')));
});

onNativeLauncher('when memory runs out, the target starts with the inherited environment', (box) => {
  box.script('echo A=1; seq -f V%g=x 300000');
  box
    .bash('ulimit -v 16000; $SHOW')
    .has({ A: undefined })
    .warns(/out of memory|engine failed/);
});

onNativeLauncher('with a damaged engine, a target without a #! line still runs under sh', (box) => {
  box.write(`${box.real}/plain`, 'printf "[%s]" "$@"\n', 0o755);
  box.shim('plain');
  breakEngine(box);
  assert.equal(box.run(['plain', 'a b', 'c']).exits(0).out, '[a b][c]');
});
