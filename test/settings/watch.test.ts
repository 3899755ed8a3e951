import assert from 'node:assert/strict';
import { onBothLaunchers } from '../support/sandbox.ts';

const watching = (path: string): string =>
  `# envshim: exports cache=1h watch=${path}\necho >> ~/runs\n. ~/env.d/deep/a.sh`;

for (const path of ['~/env.d', '~/env.d/*/[a-c].s?', '$HOME/env.d/deep/a.sh', '${XDG_CONFIG_HOME}/../env.d/']) {
  onBothLaunchers(`an edit counts under watch=${path}`, (box) => {
    box.script(watching(path));
    box.link('env.d/loop', '.');
    for (const A of ['1', '1', '2']) {
      box.write('env.d/deep/a.sh', `export A=${A}\n`);
      box.launch().quiet().has({ A });
    }
    assert.equal(box.runs, 2);
  });
}

onBothLaunchers('a new file counts if it matches, also in a crowded folder', (box) => {
  box.script(watching('~/env.d/deep/*.sh'));
  for (let count = 0; count < 600; count++) box.write(`env.d/deep/${count}.txt`, '');
  for (const name of ['a.sh', 'b.txt', '.hidden.sh', 'é.sh']) {
    box.write(`env.d/deep/${name}`, '');
    box.launch().quiet();
  }
  assert.equal(box.runs, 2);
});

onBothLaunchers('another variable in a watched path is refused aloud', (box) => {
  box.script('# envshim: watch=$NVM_DIR/alias\necho A=1');
  box
    .launch()
    .has({ A: '1' })
    .warns(/script:2: .*write the path out/);
});
