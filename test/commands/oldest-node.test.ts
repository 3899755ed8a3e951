// What the polyfills make up for. `.ci/run` runs this on Debian's Node as well.
import assert from 'node:assert/strict';
import { NODE } from '../support/machine.ts';
import { onBothLaunchers, scenario } from '../support/sandbox.ts';
import { KEYS, Terminal } from '../support/terminal.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code
const COLOUR = /\x1b\[3\dm/;

onBothLaunchers('a script runs, and a command shows its result', (box) => {
  box.script('echo A=1');
  box.launch().has({ A: '1' }).quiet();
  box
    .cli('list')
    .exits(0)
    .quiet()
    .says(/\bA\b.*1/);
});

scenario('the library runs a script', (box) => {
  box.script('echo A=1');
  const code = `const { loadEnvironment } = await import('${box.root}/package/dist/index.js');
    console.log((await loadEnvironment()).env.A);`;
  assert.equal(box.run([NODE, '--input-type=module', '-e', code]).exits(0).quiet().out, '1\n');
});

scenario(
  'a saved file is on the disk before it takes its place',
  (box) => {
    box.run(['strace', '-yo', box.path('../trace'), '-e', 'fsync,/^rename', box.envshim, 'set', 'A=1']).exits(0);
    assert.match(box.read('../trace'), /^fsync\(\d+<(.*\/\.config\/envshim\/.*)>\).*\n(.*\n)*rename.*"\1", .*\/env"/m);
  },
  { requires: ['strace'] },
);

for (const [env, isColoured] of [
  [{}, true],
  [{ NO_COLOR: '1' }, false],
]) {
  scenario(
    `a question is asked ${isColoured ? 'in colour' : 'without colour under NO_COLOR'}`,
    async (box) => {
      box.write('file', 'mine');
      box.write('dotfiles/file', 'theirs');
      box.write('dotfiles/manifest.yaml', 'version: 1\nlinks: [{source: file, to: ~/file}]\n');
      const terminal = new Terminal(box, 'envshim sync --manifest dotfiles', env);
      await terminal.answer(/skip/i, KEYS.enter);
      assert.equal(await terminal.status, 0, terminal.screen);
      assert.equal(COLOUR.test(terminal.screen.slice(0, terminal.screen.search(/skip/i))), isColoured);
    },
    { requires: ['script'] },
  );
}

scenario('Ctrl-D at a question agrees to nothing, and the command fails', async (box) => {
  box.cli('set', 'A=1').exits(0);
  const terminal = new Terminal(box, 'envshim undo');
  await terminal.answer(/Go ahead/, KEYS.endOfInput);
  assert.equal(await terminal.status, 1, terminal.screen);
  assert.match(terminal.screen, /nothing was changed/);
  box.launch().has({ A: '1' });
});
