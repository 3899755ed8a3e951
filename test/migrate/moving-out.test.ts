// Follows the manual's steps for moving out by hand.

import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { liveIn, migrate, RC, waysIn } from '../support/homes.ts';
import { ROOT } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';

const STEPS = readFileSync(join(ROOT, 'docs/moving-in.md'), 'utf8').split('## Moving out')[1];
const FIRST_LINE = /Make `(.*?)` the \*\*first/.exec(STEPS)[1];

const BOURNE = `export TOOL_DIR="$HOME/tool"
export PATH="$TOOL_DIR/bin:$PATH"
[ -d / ] && export EDITOR=nano PAGER=more
export TWO="it's
two"
eval "$(tool)"
`;
const FISH = `set -gx TOOL_DIR $HOME/tool
set -gx PATH $TOOL_DIR/bin $PATH
test -d /; and set -gx EDITOR nano
test -d /; and set -gx PAGER more
set -gx TWO "it's
two"
tool | source
`;

for (const [shell, text, language, written, firsts] of [
  ['bash', BOURNE, 'sh', '.variables', ['.bashrc', '.profile']],
  ['zsh', BOURNE, 'sh', '.variables', ['.zshenv']],
  ['fish', FISH, 'fish', '.config/fish/conf.d/00-variables.fish', []],
])
  scenario(
    `${shell} has the same values after moving out, and a tool's init code still works`,
    (box) => {
      liveIn(box, shell, { [RC[shell]]: text, '.profile': shell === 'bash' ? '. ~/.bashrc\n' : '' });
      box.write('tool/bin/tool', '#!/bin/sh\necho "export TOOL_SAW=$TOOL_DIR"\n', 0o755);
      migrate(box);
      box.cli('set', 'EDITOR=vi').exits(0);
      box.cli('set', '--local', 'PAGER=less').exits(0);
      const values = () =>
        waysIn(box).map(({ EDITOR, PAGER, TWO, TOOL_SAW, PATH }) => [
          [EDITOR, PAGER, TWO, TOOL_SAW],
          [...new Set(PATH.split(':'))],
        ]);
      const before = values();
      assert.deepEqual(before[0][0], ['vi', 'less', "it's\ntwo", box.path('tool')]);

      const commands = new RegExp(`\`\`\`${language}\\n([^\`]*)`).exec(STEPS)[1];
      const env = { PATH: `${dirname(box.envshim)}:${box.env.PATH}` };
      const careful = language === 'sh' ? 'set -o noclobber\n' : '';
      box.run([box.env.SHELL, '-i', '-c', careful + commands], { env }).exits(0);
      for (const path of firsts) box.write(path, `${FIRST_LINE}\n${box.read(path)}`);
      box.cli('remove', '--all', '--yes').exits(0);

      assert.deepEqual(values(), before);
      assert.equal(waysIn(box)[0].ENVSHIM_LOADED, undefined);
      assert.equal(statSync(box.path(written)).mode & 0o77, 0);
    },
    { requires: [shell] },
  );
