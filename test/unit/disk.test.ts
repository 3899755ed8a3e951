import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { Disk } from '../../src/plan/disk.ts';
import { isWithin } from '../../src/user/paths.ts';

test('what the view of the disk has answered does not outlast a planned change', (t) => {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'envshim-test-')));
  t.after(() => rmSync(root, { recursive: true }));
  mkdirSync(`${root}/old/inner`, { recursive: true });
  symlinkSync('old/inner', `${root}/link`);
  const disk = new Disk();
  assert.equal(disk.realPath(`${root}/link/file`), `${root}/old/inner/file`);
  assert.equal(disk.realPlace(`${root}/link/..`), `${root}/old`);
  assert.equal(disk.entryAt(`${root}/link/file`), undefined);

  disk.put(`${root}/old/inner/file`, { kind: 'file', mode: 0o600 });
  assert.equal(disk.entryAt(`${root}/link/file`)?.kind, 'file');
  disk.move(`${root}/old`, `${root}/new`);
  assert.equal(disk.target(`${root}/link/file`), undefined);
  disk.put(`${root}/link`, { kind: 'link', mode: 0o777, destination: 'new/inner' });
  assert.equal(disk.realPath(`${root}/link/file`), `${root}/new/inner/file`);
  assert.equal(disk.target(`${root}/link/file`)?.kind, 'file');
});

test('a path is within a folder however either is spelled', () => {
  for (const folder of ['/', '/a', '/a/', '//a', '/a/.', '/b/../a'])
    for (const path of ['/a', '/a/b', '/a//b/', '/b/../a/.c']) assert.ok(isWithin(folder, path), `${folder} ${path}`);
  for (const path of ['/', '/ab', '/a/..', '/a/../b', 'a']) assert.ok(!isWithin('/a', path), path);
});
