import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { manifest } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

function repository(box, name) {
  box.write(`${name}/rc`, name);
  return box.write(`${name}/manifest.yaml`, `version: 1\nlinks: [{source: rc, to: ~/.${name}rc}]`);
}

function inFolder(box, folder, ...words) {
  return box.run([box.envshim, ...words], { cwd: box.path(folder) });
}

scenario('the manifest is the one beside the script, or in this folder, or the only one in the history', (box) => {
  for (const name of ['one', 'two', 'three']) repository(box, name);
  inFolder(box, 'one', 'status')
    .exits(1)
    .says(/\.onerc/);
  inFolder(box, 'one', 'sync').exits(0);
  box.bash('rm .onerc');
  box.cli('sync').exits(0).quiet();
  assert.equal(box.read('.onerc'), 'one');

  inFolder(box, 'two', 'sync').exits(0);
  assert.equal(box.read('.tworc'), 'two');
  box.bash('rm .onerc .tworc');
  box.cli('sync').exits(1);
  box.write(`${box.config}/manifest.yaml`, 'version: 1');
  inFolder(box, 'three', 'sync').exits(0);
  assert.ok(!['.onerc', '.tworc', '.threerc'].some((name) => box.exists(name)));
});

scenario('a manifest that others can write is used only by name', (box) => {
  const path = manifest(box, 'hooks: {before: echo >> ~/ran}');
  for (const [open, mode] of [
    [path, 0o646],
    [box.path('dotfiles'), 0o757],
  ]) {
    chmodSync(open, mode);
    inFolder(box, 'dotfiles', 'sync')
      .exits(1)
      .warns(/anyone may write to it/);
    chmodSync(open, mode & ~2);
  }
  assert.ok(!box.exists('ran'));
  chmodSync(path, 0o646);
  box.cli('sync', '--manifest', path).exits(0);
  assert.ok(box.exists('ran'));
});

scenario("another tool's manifest.yaml is passed over, and a faulty one of ours is not", (box) => {
  box.write('project/manifest.yaml', 'apiVersion: v1\nkind: Pod\n');
  inFolder(box, 'project', 'status').exits(0);
  box.write('project/manifest.yaml', 'verson: 1\nlinks: []\n');
  inFolder(box, 'project', 'status')
    .exits(1)
    .says(/unknown key "verson"/);
});

scenario('a list of shims beside the script does not hide the repository', (box) => {
  box.cli('add', 'cat', '--dir', box.shims).exits(0);
  box.cli('sync').exits(0).quiet();
  box.cli('sync', '--manifest', repository(box, 'one')).exits(0);
  box
    .cli('sync')
    .exits(0)
    .warns(/~\/one\/manifest.yaml was not read \(run "envshim sync --manifest/);
  box.cli('adopt', box.write('.vimrc', 'mine')).exits(0);
  assert.equal(box.read('one/vimrc'), 'mine');
});
