import assert from 'node:assert/strict';
import { manifest } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

const NOTES = '.local/state/envshim/once.json';

function sync(box, ...words) {
  return box.cli('sync', '--manifest', box.path('dotfiles'), ...words);
}

scenario('a once hook runs last, and again when its text changes, but not when the repository moves', (box) => {
  const write = (word) =>
    manifest(box, `hooks: {once: echo ${word} >> ~/ran}\ngroups: {g: {hooks: {once: echo g >> ~/ran}}}`);
  write('a');
  sync(box, '--dry-run').exits(0);
  sync(box, '--clean').exits(0);
  assert.ok(!box.exists('ran'));
  sync(box, 'g').exits(0);
  assert.equal(box.read('ran'), 'g\n');
  for (const word of ['a', 'a', 'b', 'a']) {
    write(word);
    sync(box).exits(0);
  }
  box.bash('mv dotfiles moved');
  box.cli('sync', '--manifest', box.path('moved')).exits(0);
  assert.equal(box.read('ran'), 'g\na\nb\na\n');
});

scenario('a once hook waits for a good sync, and is tried until it succeeds', (box) => {
  manifest(box, 'links: [{source: ., to: ~/p*/a}]\nhooks: {once: echo try >> ~/ran; test -e ~/ready}');
  sync(box).exits(1);
  box.bash('mkdir profile');
  sync(box)
    .exits(1)
    .warns(/manifest.yaml:3: the once hook ended with status 1/);
  box.write('ready', '');
  sync(box).exits(0);
  sync(box).exits(0);
  assert.equal(box.read('ran'), 'try\ntry\n');
});

scenario('the note of once hooks is read in format 1, and refused if newer or damaged', (box) => {
  const path = manifest(box, 'hooks: {once: "false"}');
  const digest = 'fcbcf165908dd18a9e49f7ff27810176db8e9f63b4352213741664245224f8aa';
  box.write(NOTES, `{"version":1,"hooks":[{"manifest":"${path}","digest":"${digest}"}]}`);
  sync(box).exits(0);
  box.write(NOTES, '{"version":2}');
  sync(box)
    .exits(1)
    .warns(/once.json: written by a newer envshim/);
  box.write(NOTES, '{');
  sync(box)
    .exits(1)
    .warns(/once.json: damaged/);
});
