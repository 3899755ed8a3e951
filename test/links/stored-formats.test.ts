import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scenario } from '../support/sandbox.ts';

/** Puts back a home in which an earlier release ran `remove gone`, and then `sync` with a backup. */
function unpack(box, folder) {
  const stored = (path) => readFileSync(join(import.meta.dirname, folder, path), 'utf8').replaceAll('@HOME@', box.home);
  for (const name of readdirSync(join(import.meta.dirname, folder, 'history')))
    box.write(`.local/state/envshim/history/${name}`, stored(`history/${name}`));
  box.write(`${box.config}/manifest.yaml`, stored('manifest.yaml'));
  box.write('.notes.envshim-backup-2.1', 'precious');
  box.link('notes', box.config);
}

scenario('a manifest and history of format 1 are read and restored', (box) => {
  unpack(box, 'format-1');
  box
    .cli('status')
    .exits(0)
    .says(/ok +~\/notes/);
  box.cli('restore').exits(0);
  assert.equal(box.read('notes'), 'precious');
  box.cli('restore').exits(0);
  assert.match(box.read(`${box.config}/manifest.yaml`), /- gone/);
});

scenario('a history from a newer release is refused, not misread', (box) => {
  box.write('.local/state/envshim/history/1.json', '{"version":3}');
  box
    .cli('restore')
    .exits(1)
    .warns(/1.json: written by a newer envshim/);
});
