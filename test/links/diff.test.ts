import assert from 'node:assert/strict';
import { manifest, savedForms } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';
import { KEYS, Terminal } from '../support/terminal.ts';

const diff = (box, ...args) => box.cli('diff', '--manifest', 'dotfiles/manifest.yaml', ...args);

scenario('diff shows a file against its source, however it was saved', (box) => {
  box.write('dotfiles/f', 'one\n\ttwo\n');
  manifest(box, 'links: [{source: f, to: ~/a, as: copy}, {source: f, to: ~/b}]');
  assert.equal(diff(box).exits(0).out, '');
  const { 'no last newline': _, ...forms } = savedForms('é\x1b[2J\n\ttwo\n');
  for (const content of Object.values(forms)) {
    box.write('a', content);
    assert.equal(diff(box).exits(1).out, '--- ~/dotfiles/f\n+++ ~/a\n@@ -1,2 +1,2 @@\n-one\n+é\\x1b[2J\n \ttwo\n');
  }
  diff(box, 'b').exits(0);
  diff(box, 'unlisted')
    .exits(2)
    .warns(/lists nothing at ~\/unlisted/);
});

scenario('what has no lines to show gets one line', (box) => {
  box.write('dotfiles/f', 'one\n');
  manifest(box, 'links: [{source: f, to: [~/binary, ~/encoding, ~/mode, ~/type, ~/same]}]');
  box.write('binary', 'PNG\0\x01\n');
  box.write('encoding', 'one\r\n');
  box.write('mode', 'one\n', 0o600);
  box.write('type/inside', '');
  box.write('same', 'one\n');
  const { differences } = diff(box, '--json').exits(1).json;
  assert.deepEqual(
    differences.map(({ path, kind }) => [path, kind]),
    ['binary', 'encoding', 'mode', 'type'].map((kind) => [box.path(kind), kind]),
  );
  assert.equal(diff(box).out, differences.map(({ message }) => `${message}\n`).join(''));
});

scenario('the prompt about a conflict shows the difference, and asks again', async (box) => {
  box.write('dotfiles/f', 'theirs\n');
  box.write('a', 'mine\n');
  const terminal = new Terminal(box, `envshim sync --manifest ${manifest(box, 'links: [{source: f, to: ~/a}]')}`);
  await terminal.answer(/Show the difference.*Stop/s, KEYS.down.repeat(4) + KEYS.enter);
  await terminal.answer(/-theirs.*\+mine.*Stop/s, KEYS.enter);
  assert.equal(await terminal.status, 0);
  assert.equal(box.read('a'), 'theirs\n');
});

scenario('the prompt compares a file with what "through" makes, not with its source', async (box) => {
  box.write('dotfiles/f', 'theirs\n');
  box.write('a', 'mine\n');
  const path = manifest(box, 'links: [{source: f, to: ~/a, through: tr a-z A-Z}]');
  const terminal = new Terminal(box, `envshim sync --manifest ${path}`);
  await terminal.answer(/Show the difference.*Stop/s, KEYS.down.repeat(4) + KEYS.enter);
  await terminal.answer(/-THEIRS.*\+mine.*Stop/s, KEYS.enter);
  assert.equal(await terminal.status, 0);
});
