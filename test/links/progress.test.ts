import assert from 'node:assert/strict';
import { manifest } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';
import { Terminal } from '../support/terminal.ts';

function syncOf(box, count) {
  const places = Array.from({ length: count }, (_, index) => `~/link${index}`);
  return `envshim sync --manifest ${manifest(box, `links: [{source: ., to: [${places}]}]`)}`;
}

async function screenOf(box, command) {
  const terminal = new Terminal(box, `${command} > out`);
  assert.equal(await terminal.status, 0);
  return terminal.screen;
}

scenario(
  'a long run shows progress on a terminal and erases it, but not in a pipe or under --json',
  async (box) => {
    const screen = await screenOf(box, syncOf(box, 300));
    assert.match(screen, /150 of 300 steps \(50%\)/);
    assert.ok(screen.endsWith('\r\x1b[K'));
    assert.doesNotMatch(box.read('out'), /steps/);
    assert.equal(await screenOf(box, 'envshim restore --json'), '');
    box.bash(syncOf(box, 300)).exits(0).quiet();
  },
  { requires: ['script'] },
);
