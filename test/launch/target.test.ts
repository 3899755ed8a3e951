import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { program } from '../support/machine.ts';
import { onBothLaunchers, onNativeLauncher } from '../support/sandbox.ts';

onBothLaunchers('with no configuration, the target starts in silence', (box) => {
  rmSync(box.config, { recursive: true });
  box.launch({ KEPT: 'yes' }).quiet().has({ KEPT: 'yes', ENVSHIM_LOADED: undefined });
});

onBothLaunchers('PATH is searched after the shim, then before it, then in the standard places', (box) => {
  const shim = box.shim('tool');
  box.write('before/tool', '#!/bin/sh\necho before', 0o755);
  const after = box.program('tool', 'echo after');
  const env = { PATH: `${box.path('before')}:${box.shims}:${box.real}` };
  assert.equal(box.run([shim], { env }).out, 'after\n');
  rmSync(after);
  assert.equal(box.run([shim], { env }).out, 'before\n');
  assert.equal(box.run([box.shim('echo'), 'standard'], { env: { PATH: undefined } }).out, 'standard\n');
});

onBothLaunchers("the script's PATH has no say in the search", (box) => {
  box.write('other/app', '#!/bin/sh\nexit 9', 0o755);
  box.script('echo PATH=$HOME/other');
  box.launch().has({ PATH: box.path('other') });
});

onBothLaunchers('whatever cannot be the target is passed over', (box) => {
  mkdirSync(box.path('folder/app'), { recursive: true });
  box.link('dangling/app', 'nowhere');
  box.link('chain/app', `${box.shims}/app`);
  box.write('plain/app', 'no execute bit');
  box.write('broken/app', '#!/no/such/interpreter\n', 0o755);
  copyFileSync(box.envshim, box.write('copy/app', '', 0o755));
  const folders = ['folder', 'dangling', 'chain', 'plain', 'broken', 'copy'].map((name) => box.path(name));
  box.script('echo A=1; echo >> ~/runs');
  box
    .launch({ PATH: [box.shims, ...folders, box.real].join(':') })
    .quiet()
    .has({ A: '1' });
  assert.equal(box.runs, 1);
});

onBothLaunchers('a target without a #! line runs under sh', (box) => {
  box.write(`${box.real}/tool`, 'echo "got $1"', 0o755);
  assert.equal(box.run([box.shim('tool'), 'this']).out, 'got this\n');
});

onBothLaunchers('no target is 127, one that cannot run is 126, and neither runs the script', (box) => {
  box.script('echo >> ~/runs');
  box
    .run([box.shim('absent')])
    .exits(127)
    .warns(/absent: no such program on PATH/);
  box.write(`${box.real}/absent`, '');
  box
    .run(['absent'])
    .exits(126)
    .warns(/not executable/);
  assert.equal(box.runs, 0);
});

onBothLaunchers('a wrapper that keeps handing the call back is passed, with one load', (box) => {
  box.write('wrappers/app', `#!/bin/sh\nexec ${box.shims}/app "$@"`, 0o755);
  box.script('echo A=1; echo >> ~/runs');
  box
    .launch({ PATH: `${box.shims}:${box.path('wrappers')}:${box.real}` })
    .quiet()
    .has({ A: '1' });
  assert.equal(box.runs, 1);
});

onBothLaunchers('a program that restarts itself twice stays the target', (box) => {
  box.program('tool', 'if [ "$ROUND" = xx ]; then echo first; else ROUND=x$ROUND exec tool; fi');
  box.write('later/tool', '#!/bin/sh\necho second', 0o755);
  assert.equal(box.run([box.shim('tool')], { env: { PATH: `${box.env.PATH}:${box.path('later')}` } }).out, 'first\n');
});

onBothLaunchers('nesting with other arguments is no loop', (box) => {
  box.program('tool', 'if [ "$1" -lt 6 ]; then tool $(($1 + 1)); else echo deep; fi');
  box.script('echo >> ~/runs');
  assert.equal(box.run([box.shim('tool'), '0']).out, 'deep\n');
  assert.equal(box.runs, 7);
});

onBothLaunchers('run starts a program without a link, and skips its shim', (box) => {
  box.script('echo A=$ENVSHIM_TARGET; echo >> ~/runs');
  box.cli('run', '--', 'app', '/proc/self/environ').quiet().has({ A: 'app' });
  box.cli('run', program('cat'), '/proc/self/environ').has({ A: 'cat' });
  assert.equal(box.runs, 2);
});

onNativeLauncher('the name comes from the link, whatever argv[0] is', (box) => {
  const argv0For = (argv0) => box.run([`${box.shims}/app`, '/proc/self/cmdline'], { argv0 }).out.split('\0')[0];
  for (const plain of ['app', `${box.shims}/app`]) assert.equal(argv0For(plain), `${box.real}/app`);
  for (const chosen of ['-app', `-${box.shims}/app`, 'unrelated', 'envshim']) assert.equal(argv0For(chosen), chosen);
});

onNativeLauncher("a shim serves as a script's interpreter", (box) => {
  box.script('echo A=1');
  const file = box.write('job', `#!${box.shim('sh')}\necho "$A $1"`, 0o755);
  assert.equal(box.run([file, 'arg']).quiet().out, '1 arg\n');
});

onBothLaunchers('the launcher alone still launches, and other commands say what they need', (box) => {
  const alone = box.write('alone/envshim', '', 0o755);
  copyFileSync(box.envshim, alone);
  box.script('echo A=1');
  box.run([alone, 'run', 'app', '/proc/self/environ']).has({ A: '1' });
  box
    .run([alone, 'doctor'])
    .exits(1)
    .warns(/need Node and the envshim package/);
});
