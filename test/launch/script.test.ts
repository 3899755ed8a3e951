import assert from 'node:assert/strict';
import { program } from '../support/machine.ts';
import { AWKWARD, BOURNE_SHELLS, exporting, savedForms } from '../support/samples.ts';
import { onBothLaunchers, onNativeLauncher } from '../support/sandbox.ts';
import { isAlive, Terminal, until } from '../support/terminal.ts';

for (const [shell, firstLine] of Object.entries(BOURNE_SHELLS)) {
  for (const ending of ['printenv', 'printenv -0', '# envshim: exports']) {
    onBothLaunchers(
      `${shell} with "${ending}" delivers awkward values and a removal`,
      (box) => {
        box.script(`${exporting(AWKWARD)}\nread swallowed\nunset OLD\n${ending}`, firstLine);
        box
          .launch({ OLD: '1' })
          .quiet()
          .has({ ...AWKWARD, OLD: undefined, FAKE: undefined, SHLVL: undefined });
      },
      { requires: [shell] },
    );
  }
}

onBothLaunchers(
  'fish and Python scripts work',
  (box) => {
    box.script('# envshim: exports\nset -gx A one\nset -gx MYPATH x y\nset -e OLD', '#!/usr/bin/fish');
    box.launch({ OLD: '1' }).quiet().has({ A: 'one', MYPATH: 'x:y', OLD: undefined });
    box.script('print("A=two")', '#!/no/longer/here/python3');
    box.launch().quiet().has({ A: 'two' });
  },
  { requires: ['fish', 'python3'] },
);

onBothLaunchers("what a script's own EXIT trap prints still counts", (box) => {
  box.script('trap "sleep 0.05; echo A=last" EXIT; export B="x\nC=y"; printenv');
  box.launch().quiet().has({ A: 'last', B: 'x\nC=y', C: undefined });
});

onBothLaunchers('the last record wins, and absence removes nothing', (box) => {
  box.script(String.raw`printf 'A=1\n\n# note\n\033[0mA="2" # x\nunset B\nPWD=/\n'`);
  box.launch({ B: '1', C: '1' }).quiet().has({ A: '"2" # x', B: undefined, C: '1', PWD: undefined });
});

onBothLaunchers('the script and the env file read the same however they were saved', (box) => {
  const envForms = savedForms('B="é\nx"\n');
  for (const [form, content] of Object.entries(savedForms('#!/bin/sh -s\n# envshim: exports\nexport A=voilà\n'))) {
    box.write(`${box.config}/script`, content);
    box.envFile(envForms[form]);
    box.launch().quiet().has({ A: 'voilà', B: 'é\nx' });
  }
  box.write(`${box.config}/script`, Buffer.from('echo A=caf\xe9', 'latin1'));
  box.envFile(Buffer.from('B=\xe0\xa0', 'latin1'));
  const entries = box.launch().quiet().bytes.split('\0');
  assert.deepEqual(entries.filter((entry) => /^[AB]=/.test(entry)).sort(), ['A=caf\xe9', 'B=\xe0\xa0']);
});

onBothLaunchers('the configuration is found through ENVSHIM_CONFIG, XDG_CONFIG_HOME and HOME', (box) => {
  box.script('echo A=home');
  box.write('xdg/envshim/script', 'echo A=xdg');
  box.write('other/script', 'echo A=other');
  box.launch({ XDG_CONFIG_HOME: 'xdg' }).has({ A: 'home' });
  box.launch({ XDG_CONFIG_HOME: box.path('xdg') }).has({ A: 'xdg' });
  box.launch({ XDG_CONFIG_HOME: box.path('xdg'), ENVSHIM_CONFIG: box.path('other') }).has({ A: 'other' });
});

onBothLaunchers('the script sees the target, and shims that it runs load nothing', (box) => {
  box.shim('sh', program('sh'));
  box.script('echo >> ~/runs; sh -c "echo FOR=$ENVSHIM_TARGET"; printenv', '#!/usr/bin/env sh');
  box.launch().quiet().has({ FOR: 'app', ENVSHIM_TARGET: undefined, ENVSHIM_LOADING: undefined });
  assert.equal(box.runs, 1);
});

onBothLaunchers('a daemon lives on, delays nothing, and loses its exemption', async (box) => {
  box.script(`echo A=1
    [ -e ~/pid ] && exit
    (until [ -e ~/go ]; do sleep 0.02; done; app /proc/self/environ > ~/part; mv ~/part ~/later) &
    echo $! > ~/pid`);
  box.launch().quiet().has({ A: '1' });
  assert.ok(isAlive(box.read('pid')));
  box.write('go', '');
  await until(() => box.exists('later'));
  assert.ok(box.read('later').split('\0').includes('A=1'));
});

onNativeLauncher("the script gets none of the caller's other descriptors", (box) => {
  box.script('if [ -e /dev/fd/7 ]; then echo LEAK=yes; else echo LEAK=no; fi');
  box.bash('$SHOW 7</dev/null').has({ LEAK: 'no' });
});

onBothLaunchers('the target has the terminal, and the script does not', async (box) => {
  box.script('(: </dev/tty) 2>/dev/null && echo SEEN=yes || echo SEEN=no');
  box.shim('sh', program('sh'));
  const terminal = new Terminal(box, `sh -c 'echo "script $SEEN, target $(tty)" >/dev/tty'`);
  await terminal.answer(/script no, target \/dev\/pts/);
  assert.equal(await terminal.status, 0);
});

onBothLaunchers('what a trap prints after the shell has reported its exports still counts', (box) => {
  box.script('trap "sleep 0.2; echo LATE=1; echo A=2" EXIT\necho A=1; printenv KEPT | sed s/^/KEPT=/');
  box.launch({ KEPT: '1' }).quiet().has({ A: '2', LATE: '1', KEPT: '1' });
});
