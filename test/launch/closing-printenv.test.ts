import assert from 'node:assert/strict';
import fc from 'fast-check';
import { forAll } from '../support/arbitraries.ts';
import { program } from '../support/machine.ts';
import { AWKWARD, exporting } from '../support/samples.ts';
import { onBothLaunchers, onNativeLauncher } from '../support/sandbox.ts';

const FIRST_LINES = {
  dash: '#!/usr/bin/env dash',
  bash: '#!/bin/bash',
  busybox: '#!/usr/bin/env busybox sh',
  zsh: '#!/usr/bin/env zsh',
  ksh93: '#!/usr/bin/env ksh93',
  mksh: '#!/usr/bin/env mksh',
  fish: '#!/usr/bin/env fish',
};

const INHERITED = { A: 'old', B: "it's", LINES2: 'one\nB=two', 'a.b': 'odd', SLASH: 'a\\"b', DUMP: 'printenv' };

const IN_ANY_SHELL = [
  'export A=new',
  'export A=old',
  'export C=é',
  'export B=',
  'export PATH="/opt/bin:$PATH"',
  'export PATH="$HOME/other:$PATH"',
  'export PATH=/nowhere',
  'cd ~/other; export PATH=".:$PATH"',
  'cd ~/other; export PATH=":$PATH"',
  'echo A=printed',
  'echo D=printed',
  'echo unset B',
  'echo chatter',
  'alias printenv="echo A=alias"',
  'false',
  'false &&',
  'true |',
  'env A=prefixed \\',
  'exit 0',
  '# printenv is below. So is nothing else.',
];

const IN_BOURNE_SHELLS = [
  ...exporting(AWKWARD).split(/\n(?=export)/),
  `export LINES2='one'`,
  `export B="$B'" SLASH='a"b'`,
  'unset A',
  'unset LINES2 SLASH',
  'unset PATH',
  'A=assigned; HIDDEN=1',
  'export DECLARED',
  'readonly A',
  'set -a',
  'set -e',
  'set -u',
  'set -f',
  'readonly IFS',
  'export PATH="/usr/b*n"',
  'set -x',
  'set -- one two',
  'export COUNT=$($DUMP | grep -c ^A=)',
  'export COPY=$($DUMP A)',
  'printenv() { echo A=function; }',
  'test() { :; }; echo() { :; }',
  '. ~/defines',
  'exec >/dev/null',
  `trap 'echo A=trap' EXIT`,
  'return 0',
];

const IN_BASH = [
  'export -n A',
  'declare -ax ARRAY=(1 2)',
  'declare -ix NUMBER=1+1',
  'f() { :; }; export -f f',
  'set -o posix',
];

/** The comment keeps the line from being answered. Nothing here may depend on the script's text. */
function outcome(box, firstLine, lines, lastLine) {
  box.script([...lines, lastLine].join('\n'), firstLine);
  const { variables, err } = box.launch(INHERITED).exits(0);
  const { ENVSHIM_LOADED, ENVSHIM_CALLS, ENVSHIM_RECORD, ENVSHIM_CHANGED, ...others } = variables;
  return { others, changed: ENVSHIM_CHANGED?.split(':').sort(), warnings: err.match(/^envshim: .*/gm) };
}

for (const [shell, firstLine] of Object.entries(FIRST_LINES)) {
  const lines = [...IN_ANY_SHELL, ...(shell === 'fish' ? [] : IN_BOURNE_SHELLS), ...(shell === 'bash' ? IN_BASH : [])];
  onNativeLauncher(
    `in ${shell} a closing printenv gives what the real program does`,
    (box) => {
      box.write('other/printenv', '#!/bin/sh\necho A=other\n', 0o755);
      box.write('defines', 'printenv() { echo A=sourced; }\n');
      const agrees = (chosen) =>
        assert.deepEqual(outcome(box, firstLine, chosen, 'printenv'), outcome(box, firstLine, chosen, 'printenv #'));
      for (const line of lines) agrees([line]);
      forAll(
        fc.array(fc.constantFrom(...lines), { maxLength: 6 }),
        agrees,
        ['dash', 'bash'].includes(shell) ? 200 : 25,
      );
    },
    { requires: [shell] },
  );
}

for (const shell of ['dash', 'bash'])
  onBothLaunchers(
    `in ${shell} a closing printenv starts no program, unless other code has run first`,
    (box) => {
      const starts = (env = {}) => {
        const traced = [program('strace'), '-f', '-o', 'calls', '-e', 'trace=execve', 'app', '/proc/self/environ'];
        box.run(traced, { env }).quiet().has({ A: '1' });
        return box.read('calls').includes('/printenv"');
      };
      box.script('export A=1 PATH=~/bin:$PATH\nprintenv\n\n# The end', FIRST_LINES[shell]);
      assert.equal(starts(), false);
      assert.equal(starts({ BASH_ENV: '/dev/null' }), shell === 'bash');
      box.script('export A=1\n. /dev/null\nprintenv', FIRST_LINES[shell]);
      assert.equal(starts(), true);
    },
    { requires: [shell, 'strace'] },
  );

onBothLaunchers('a value that is too long costs a printenv script only that value', (box) => {
  box.script(`export A=1 LONG=${'x'.repeat(140_000)}\nprintenv`);
  box
    .launch()
    .warns(/too little for LONG/)
    .has({ A: '1', LONG: undefined });
});

onBothLaunchers('a new value is seen even where its quoting spells the old one', (box) => {
  for (const [firstLine, old, now] of [
    ['#!/bin/sh', `x'"'"'y`, `x'y`],
    ['#!/bin/bash', 'x\\"y', 'x"y'],
  ]) {
    box.script(`${exporting({ A: now })}\nprintenv`, firstLine);
    box.launch({ A: old }).quiet().has({ A: now });
  }
});
