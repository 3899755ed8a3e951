import assert from 'node:assert/strict';
import { statSync, truncateSync } from 'node:fs';
import { manifest, snapshot } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

const SECRET = 'links: [{source: in, to: ~/out, through: tr a-z A-Z}]';

function cli(box, ...words) {
  return box.cli(...words, '--manifest', box.path('dotfiles'));
}

function modeOf(box, path) {
  return statSync(box.path(path)).mode & 0o777;
}

function stateOf(box) {
  return cli(box, 'status', '--json')
    .json.links.map(({ state }) => state)
    .join();
}

function assertNotStored(box, text) {
  box.bash(`grep -r ${text} .local/state dotfiles`).exits(1);
}

scenario(
  'through decrypts with age, privately, and a failure leaves the old copy',
  (box) => {
    const key = '~/.config/age/key.txt';
    manifest(box, `links: [{source: netrc.age, to: ~/.netrc, through: age -d -i ${key}}]`);
    box.bash(`mkdir ~/.config/age; age-keygen -o ${key}`).exits(0);
    for (const secret of ['hidden-one', 'hidden-two']) {
      box.bash(`echo ${secret} | age -e -i ${key} > dotfiles/netrc.age`).exits(0);
      cli(box, 'sync').exits(0);
      assert.deepEqual([box.read('.netrc'), modeOf(box, '.netrc'), stateOf(box)], [`${secret}\n`, 0o600, 'ok']);
    }
    box.bash('truncate -s -1 dotfiles/netrc.age');
    const before = snapshot(box.home);
    cli(box, 'sync')
      .exits(1)
      .warns(/manifest.yaml:2: "age -d .*netrc.age ended with status 1: age: /);
    assert.deepEqual(snapshot(box.home), before);
    assert.equal(stateOf(box), 'without target');
    cli(box, 'sync', '--clean').exits(0);
    assert.ok(!box.exists('.netrc'));
    assertNotStored(box, 'hidden-');
  },
  { requires: ['age', 'age-keygen'] },
);

scenario(
  'a template follows the variables, and an edit to it is a conflict',
  (box) => {
    manifest(box, `links: [{source: in, to: ~/out, through: envsubst '$EMAIL', mode: "644"}]`);
    box.write('dotfiles/in', '$EMAIL $HOME\n');
    box.envFile('EMAIL=a@example.org');
    cli(box, 'sync').exits(0);
    assert.deepEqual([box.read('out'), modeOf(box, 'out')], ['a@example.org $HOME\n', 0o644]);
    cli(box, 'diff').exits(0);
    box.envFile('EMAIL=b@example.org');
    assert.equal(stateOf(box), 'outdated');
    cli(box, 'diff')
      .exits(1)
      .says(/-b@example.org/, /\+a@example.org/);
    assert.equal(cli(box, 'sync', '--dry-run', '--json').json.changes[0].action, 'copy');
    box.script('exit 3');
    cli(box, 'sync')
      .exits(1)
      .warns(/lacks its variables/);
    assert.equal(box.read('out'), 'a@example.org $HOME\n');

    box.bash(`rm ${box.config}/script; echo edit > out`);
    assert.equal(stateOf(box), 'edited');
    assert.doesNotMatch(cli(box, 'status').out, /adopt/);
    cli(box, 'sync').exits(1);
    cli(box, 'adopt', box.path('out'), '--yes')
      .exits(1)
      .warns(/through/);
    assert.deepEqual([box.read('out'), box.read('dotfiles/in')], ['edit\n', '$EMAIL $HOME\n']);
  },
  { requires: ['envsubst'] },
);

scenario('a template gets the variables of an env file that the same sync links', (box) => {
  manifest(box, `links: [{source: env, to: ~/out, through: echo $WORD}, {source: env, to: ${box.envFile('')}}]`);
  box.write('dotfiles/env', 'WORD=linked');
  cli(box, 'sync', '--on-conflict', 'backup').exits(0);
  assert.equal(box.read('out'), 'linked\n');
});

scenario('restore leaves a result that it cannot replace, and brings back what the user wrote', (box) => {
  manifest(box, SECRET);
  box.write('out', 'precious');
  for (const text of ['hidden-one', 'hidden-two']) {
    box.write('dotfiles/in', text);
    cli(box, 'sync', '--on-conflict', 'backup').exits(0);
  }
  box
    .cli('restore')
    .exits(0)
    .says(/skip +~\/out/, /except for/);
  assert.equal(box.read('out'), 'HIDDEN-TWO');
  box.write('dotfiles/in', 'hidden-one');
  assert.equal(stateOf(box), 'outdated');
  box.cli('restore').exits(0);
  assert.equal(box.read('out'), 'precious');
  assertNotStored(box, 'HIDDEN');
});

scenario('a file that equals the result is taken over, and survives restore', (box) => {
  manifest(box, SECRET);
  box.write('dotfiles/in', 'hidden');
  for (const mode of [0o644, 0o600]) {
    box.bash('rm -f out');
    box.write('out', 'HIDDEN', mode);
    cli(box, 'sync').exits(0);
    assert.equal(modeOf(box, 'out'), 0o600);
    box.cli('restore').exits(0);
    assert.deepEqual([box.read('out'), modeOf(box, 'out')], ['HIDDEN', mode]);
  }
  assertNotStored(box, 'HIDDEN');
});

scenario("setup's hook in a result does not bring it into the history", (box) => {
  manifest(box, SECRET.replace('~/out', '~/.bashrc'));
  box.write('dotfiles/in', '# hidden\n');
  cli(box, 'sync').exits(0);
  box.cli('setup', 'shell', '--yes', { SHELL: '/bin/bash' }).exits(0);
  assert.match(box.read('.bashrc'), /envshim/);
  box.cli('restore').exits(0);
  assert.equal(box.read('.bashrc'), '# HIDDEN\n');
  assertNotStored(box, 'HIDDEN');
});

scenario('a plain copy can have a mode of its own', (box) => {
  manifest(box, 'links: [{source: in, to: ~/out, as: copy, mode: "600"}]');
  box.write('dotfiles/in', 'text');
  cli(box, 'sync').exits(0);
  assert.deepEqual([modeOf(box, 'out'), stateOf(box)], [0o600, 'ok']);
  cli(box, 'diff').exits(0);
  box.bash('echo edit > out');
  cli(box, 'adopt', box.path('out')).exits(0);
  assert.deepEqual([box.read('dotfiles/in'), modeOf(box, 'dotfiles/in')], ['edit\n', 0o644]);
});

scenario('a file too large to copy is refused by name', (box) => {
  manifest(box, 'links: [{source: disk.img, to: ~/disk.img, as: copy}]');
  truncateSync(box.write('dotfiles/disk.img', ''), 2 ** 33);
  cli(box, 'sync')
    .exits(1)
    .warns(/~\/dotfiles\/disk.img is too large to copy/);
  assert.ok(!box.exists('disk.img'));
});

scenario('undo says why it cannot bring a result back, and its advice works', (box) => {
  manifest(box, SECRET.replace(']', ', {source: in, to: ~/link}]'));
  box.write('dotfiles/in', 'hidden');
  cli(box, 'sync').exits(0);
  cli(box, 'sync', '--clean').exits(0);
  box
    .cli('undo', '--yes')
    .exits(1)
    .warns(/does not hold what "through" had made of ~\/out.*"envshim restore 2"/);
  box.cli('restore', '2').exits(0);
  assert.equal(box.read('link'), 'hidden');
  assertNotStored(box, 'HIDDEN');
});
