import assert from 'node:assert/strict';
import { linkSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scenario } from '../support/sandbox.ts';

/** Puts back the manifest and the history that an earlier release left. */
function unpack(box, folder) {
  const stored = (path) => readFileSync(join(import.meta.dirname, folder, path), 'utf8').replaceAll('@HOME@', box.home);
  for (const name of readdirSync(join(import.meta.dirname, folder, 'history')))
    box.write(`.local/state/envshim/history/${name}`, stored(`history/${name}`));
  box.write(`${box.config}/manifest.yaml`, stored('manifest.yaml'));
}

scenario('a manifest and history of format 1 are read and restored', (box) => {
  // After `remove gone`, and then a `sync` with a backup.
  unpack(box, 'format-1');
  box.write('.notes.envshim-backup-2.1', 'precious');
  box.link('notes', box.config);
  box
    .cli('status')
    .exits(0)
    .says(/ok +~\/notes/);
  box.cli('restore').exits(0);
  assert.equal(box.read('notes'), 'precious');
  box.cli('restore').exits(0);
  assert.match(box.read(`${box.config}/manifest.yaml`), /- gone/);
});

scenario('a history of format 2, with copies and hard links, is read and restored', (box) => {
  // After a `sync` with a backup, and another that renewed the copy.
  unpack(box, 'format-2');
  box.write('.copy.envshim-backup-1.1', 'precious');
  for (const path of ['copy', `${box.config}/source`]) box.write(path, 'second');
  linkSync(box.write(`${box.config}/shared`, 'shared'), box.path('hard'));
  assert.equal(box.cli('sync', '--json').exits(0).json.id, null);
  box.cli('restore').exits(0);
  assert.equal(box.read('copy'), 'first');
  box.cli('restore').exits(0);
  assert.equal(box.read('copy'), 'precious');
  assert.ok(!box.exists('hard'));
  assert.equal(box.read(`${box.config}/shared`), 'shared');
});

scenario('a history of format 3, with groups and a link that was found in place, is read and restored', (box) => {
  unpack(box, 'format-3');
  box.link('made', box.config);
  box.link('found', '.config/envshim');
  assert.equal(box.cli('sync', '--json').exits(0).json.id, null);
  box.write(`${box.config}/manifest.yaml`, 'version: 1\ngroups: {one: {}, two: {}}');
  box.cli('sync', 'two', '--prune').exits(0);
  assert.deepEqual([box.exists('made'), box.exists('found')], [true, false]);
  for (const id of ['2', '1']) box.cli('restore', id).exits(0);
  assert.deepEqual([box.exists('made'), box.exists('found')], [false, true]);
});

scenario('a history of format 3, with results of through that it does not hold, is read and restored', (box) => {
  // After a `sync` with a backup, and another that renewed the result.
  unpack(box, 'format-3-through');
  box.write('.result.envshim-backup-1.1', 'precious');
  box.write(`${box.config}/source`, 'second');
  box.write('result', 'SECOND', 0o600);
  assert.equal(box.cli('sync', '--json').exits(0).json.id, null);
  for (const id of ['2', '1']) box.cli('restore', id).exits(0);
  assert.equal(box.read('result'), 'precious');
});

scenario('a run is stored as format 1 unless it has a copy or a hard link', (box) => {
  for (const [index, [as, version]] of Object.entries({ link: 1, copy: 2, hardlink: 2 }).entries()) {
    box.write(`${box.config}/manifest.yaml`, `version: 1\nlinks: [{source: manifest.yaml, to: ~/${as}, as: ${as}}]`);
    box.cli('sync').exits(0);
    assert.equal(JSON.parse(box.read(`.local/state/envshim/history/${index + 1}.json`)).version, version);
  }
});

scenario('a history from a newer release is refused, not misread', (box) => {
  box.write('.local/state/envshim/history/1.json', '{"version":99}');
  box
    .cli('restore')
    .exits(1)
    .warns(/1.json: written by a newer envshim/);
});
