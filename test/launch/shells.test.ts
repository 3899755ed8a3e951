import assert from 'node:assert/strict';
import { program } from '../support/machine.ts';
import { AWKWARD, exporting } from '../support/samples.ts';
import { onBothLaunchers } from '../support/sandbox.ts';

const EXPORTS = '# envshim: exports';
const BOURNE = ['dash', 'bash', 'zsh', 'ksh93', 'mksh', 'busybox'];

for (const shell of [...BOURNE, 'fish']) {
  const firstLine = `#!/usr/bin/env ${shell === 'busybox' ? 'busybox sh' : shell}`;
  const options = { requires: [shell] };
  const isFish = shell === 'fish';

  onBothLaunchers(
    `${shell} names the real file and line in an error`,
    (box) => {
      box.script(`${EXPORTS}\nexport A=1\nexprot B=1`, firstLine);
      const { err } = box.launch().has({ A: '1' });
      assert.match(err, /envshim\/script\D+4\b|\b4: \S+envshim\/script|\.: line 4|\.\[4\]/);
      assert.doesNotMatch(err, /dev\/fd|^envshim:/m);
    },
    options,
  );

  onBothLaunchers(
    `${shell} tells a guard or a failed last command from a syntax error`,
    (box) => {
      for (const ending of ['false || return\nexport A=2', 'false && true', 'ls /nowhere 2>/dev/null']) {
        box.script(`${EXPORTS}\nexport A=1\n${ending}`, firstLine);
        box.launch().quiet().has({ A: '1' });
      }
      box.script(`${EXPORTS}\r\nexport A=1\r\nfalse || return\r`, firstLine);
      box.launch().quiet().has({ A: '1' });
      for (const ending of ['if then )', 'exit 3']) {
        box.script(`${EXPORTS}\nexport A=1\n${ending}`, firstLine);
        box.launch().warns(/stopped early/);
      }
    },
    options,
  );

  onBothLaunchers(
    `${shell} is read whatever the script calls echo, and leaves inherited values alone`,
    (box) => {
      const redefinitions = ['echo', 'printf', 'print'].map((name) =>
        isFish ? `function ${name}; end` : `${name}() { :; }; alias ${name}=false export=false`,
      );
      const inherited = { 'a.b': 'c', 'MY-KEY': '1', CONTROLS: '\x01a\x1b[0m\x7f\té\u200b\n', LANG: 'C.UTF-8' };
      for (const ending of ['', 'exit 0']) {
        box.script([EXPORTS, 'export A=1', ...redefinitions, ending].join('\n'), firstLine);
        const { ENVSHIM_CHANGED } = box
          .launch(inherited)
          .quiet()
          .has({ A: '1', ...inherited }).variables;
        assert.match(ENVSHIM_CHANGED, /^1:\+A$/);
      }
    },
    options,
  );

  onBothLaunchers(
    `${shell} ends the script at an exec of a shim, and runs other shims`,
    (box) => {
      box.program('desktop', 'echo >> ~/runs');
      box.program('tool', 'echo ran');
      box.program('wrapper', 'export BUS=gone; "$@"; true');
      box.shim('desktop');
      box.shim('tool');
      for (const command of ['desktop', 'desktop >/dev/null 2>&1', 'wrapper desktop']) {
        const body = isFish ? 'export A=(tool); set -e OLD' : 'export A=$(tool); unset OLD';
        box.script(`${EXPORTS}\n${body}\nexec ${command}`, firstLine);
        const { variables } = box.launch({ OLD: '1' }).quiet().has({ A: 'ran', OLD: undefined, BUS: undefined });
        assert.match(variables.ENVSHIM_CHANGED, /^1:\+A$/);
      }
      assert.equal(box.runs, 0);
    },
    options,
  );

  onBothLaunchers(
    `a timeout of ${shell} names an exec as its cause`,
    (box) => {
      box.script(`${EXPORTS} timeout=1s\nexec sleep 60`, firstLine);
      box.launch().warns(/"exec" replaced it with sleep/);
    },
    options,
  );

  if (isFish) continue;
  onBothLaunchers(
    `${shell} delivers awkward values under "set -eu", whatever the last test gives`,
    (box) => {
      box.script(`${EXPORTS}\nset -eu\n${exporting(AWKWARD)}\nfalse && true`, firstLine);
      box.launch().quiet().has(AWKWARD);
      box.script(`${EXPORTS}\nset -eu\nexport A=1\nfalse\nexport A=2`, firstLine);
      box
        .launch()
        .has({ A: '1' })
        .warns(/stopped early/);
    },
    options,
  );
}

onBothLaunchers('bash knows the script by its own name, and keeps nothing in its history', (box) => {
  const path = box.script(`${EXPORTS}\nexport A=$BASH_SOURCE`, '#!/bin/bash -i');
  box.write('.bash_history', 'ls\n');
  box.launch().has({ A: path });
  assert.equal(box.read('.bash_history'), 'ls\n');
});

onBothLaunchers('a script that prints may end in an exec of a shim', (box) => {
  box.shim('printenv', program('printenv'));
  box.script('export A=1\nexec printenv # all of it');
  box.launch().quiet().has({ A: '1' });
});

onBothLaunchers('an sh that is an unknown shell is not asked for its table', (box) => {
  const sh = box.link('bin/sh', box.program('strange', 'exec /bin/sh "$@"'));
  box.script(`${EXPORTS}\necho A=1`, `#!${sh}`);
  box
    .launch()
    .has({ A: '1' })
    .warns(/"exports" needs/);
});

onBothLaunchers(
  'an interactive ksh93 keeps no history of the load',
  (box) => {
    box.script(`${EXPORTS}\nexport A=1`, '#!/usr/bin/ksh93 -i');
    box.launch().has({ A: '1', HISTFILE: undefined });
    assert.ok(!box.exists('.sh_history'));
  },
  { requires: ['ksh93'] },
);
