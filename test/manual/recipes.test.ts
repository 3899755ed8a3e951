import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { ROOT } from '../support/machine.ts';
import { followPage } from '../support/manual.ts';
import { scenario } from '../support/sandbox.ts';

followPage('docs/recipes.md', {
  prepare(box) {
    box.write('.nvm/nvm.sh', 'export NVM_BIN=$NVM_DIR/bin\n');
    box.write('.nvm/alias/default', '22\n');
  },
  requires: ['ssh-agent', 'flock'],
  failing: [/^ssh-add/],
});

scenario(
  'a fish script takes over what a recipe exports',
  (box) => {
    const [, lines] = /```fish\n(.*?)```/s.exec(readFileSync(`${ROOT}/docs/recipes.md`, 'utf8'));
    const script = `#!/usr/bin/env -S fish --no-config\n# envshim: exports once\nset -gx OWN 1\n${lines}`;
    box.write(`${box.config}/script`, script);
    box.write(`${box.config}/recipe.sh`, 'true\nexport A="a=b\nc" E= PATH="/x y:$PATH"\n');
    box
      .launch()
      .quiet()
      .has({ OWN: '1', A: 'a=b\nc', E: '', PATH: `/x y:${box.env.PATH}` });
    assert.deepEqual(
      box
        .cli('list')
        .out.match(/^\w+(?==)/gm)
        .sort(),
      ['A', 'E', 'OWN', 'PATH'],
    );
    box.cli('edit', 'script', { EDITOR: 'echo >>' }).exits(0);
  },
  { requires: ['fish'] },
);
