import assert from 'node:assert/strict';
import { test } from 'node:test';
import { faultsOf, SAMPLE_MACHINE } from '../support/manual.ts';
import { fits } from '../support/page.ts';
import { scenario } from '../support/sandbox.ts';

const FENCE = '```';
const block = (info, ...lines) => [FENCE + info, ...lines, FENCE, ''].join('\n');
const ON_THE_MACHINE = { requires: SAMPLE_MACHINE };

scenario(
  'a wrong example is reported with its page, its line and both outputs',
  async (box) => {
    const page = block('console', '$ echo one', 'two', '$ echo unshown') + block('sh', 'false', 'true');
    assert.deepEqual(await faultsOf(box, 'a.md', page, { home: 'lived-in', untried: [/apt/], failing: [/true/] }), [
      'a.md:2: $ echo one\n--- the page shows\ntwo\n--- the terminal shows\none',
      'a.md:4: $ echo unshown\n--- the page shows\n--- the terminal shows\nunshown',
      'a.md:7: $ false\n--- exits with 1\n',
      'a.md: the pattern /apt/ applies to no command',
      'a.md: the pattern /true/ applies to no command',
    ]);
  },
  ON_THE_MACHINE,
);

scenario(
  'a page may save files, type several lines, fail on purpose and open a new terminal',
  async (box) => {
    const page = [
      block('sh title="~/.config/envshim/env"', 'A=1'),
      block('sh append="~/.config/envshim/env"', 'B=2'),
      block('sh', '# a comment', 'cat > note <<END', '\t$A$B', 'END', 'C=3', 'apt moo', 'false'),
      block('text', 'not run'),
      block('console', '$ cat \\', '>   note', '12', '$ envshim set D=4', '...', 'envshim: updated +D'),
      'Open a new\nterminal.\n',
      block('console', '$ echo "$USER $PWD $D [$C]"', 'you /home/you 4 []', '$ greet', 'hello'),
      block('console', '$ sudo test -w /etc || echo read-only', 'read-only'),
    ].join('');
    const prepare = () => box.program('greet', 'echo hello');
    assert.deepEqual(await faultsOf(box, 'a.md', page, { prepare, untried: [/^apt/], failing: [/^false/] }), []);
    assert.equal(box.read('note'), '\t12\n');
  },
  ON_THE_MACHINE,
);

test('only blanks and "..." are free in an expected output', () => {
  assert.ok(fits('a  b\n...\n(d)', 'a\nb c (d)'));
  for (const output of ['x a.c', 'a.c x', 'abc', 'a. c']) assert.ok(!fits('a.c', output), output);
});
