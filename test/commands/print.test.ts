import assert from 'node:assert/strict';
import { parse } from 'dotenv';
import { AWKWARD, printing } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';

for (const [shell, format] of Object.entries({ dash: 'sh', bash: 'sh', zsh: 'sh', fish: 'fish' })) {
  scenario(
    `${shell} reads back what print writes`,
    (box) => {
      printing(box, AWKWARD, 'echo unset OLD');
      const env = { OLD: '1', LANG: 'C.UTF-8' };
      box.write('printed', box.cli('print', '--format', format, env).exits(0).out);
      box
        .run([shell, '-c', `. ./printed; ${box.real}/app /proc/self/environ`], { env })
        .has({ ...AWKWARD, OLD: undefined });
    },
    { requires: [shell] },
  );
}

scenario('json and dotenv read back', (box) => {
  printing(box, AWKWARD);
  assert.deepEqual(box.cli('print', '--format', 'json').exits(0).json, AWKWARD);
  const { QUOTES, ...fitting } = AWKWARD;
  printing(box, { ...fitting, MIXED: `it's "q"` });
  assert.deepEqual(parse(box.cli('print', '--format', 'dotenv').exits(0).out), { ...fitting, MIXED: `it's "q"` });
});

scenario('what a format cannot hold is reported, and the rest is printed', (box) => {
  const cases = [
    ['sh', 'a.b=1'],
    ['fish', 'version=1'],
    ['json', 'A=\\377'],
    ['dotenv', 'unset OLD'],
    ['systemd', 'A='],
  ];
  for (const [format, record] of cases) {
    box.script(`printf '${record}\\nFINE=1\\n'`);
    const { out } = box
      .cli('print', '--format', format, { OLD: '1' })
      .exits(1)
      .warns(/left out, because/);
    assert.deepEqual(
      out.match(/\w{3,}/g).filter((word) => !['export', 'set'].includes(word)),
      ['FINE'],
    );
  }
});

scenario('print runs the script afresh, for the target, relative to the caller', (box) => {
  box.script('# envshim: once cache=1h\necho >> ~/runs; echo SAME=1; echo FOR=$ENVSHIM_TARGET');
  const session = box.launch().variables;
  assert.deepEqual(box.cli('print', '--json', session).json, { FOR: '' });
  assert.deepEqual(box.cli('print', '--json', '--target', 'app', session).json, {});
  assert.equal(box.runs, 3);
});

scenario('evaluating print again repeats nothing, and takes back a deleted line', (box) => {
  box.envFile('PATH=/a:$PATH\nGONE=1');
  const evaluate = 'eval "$(envshim print)"';
  box
    .bash(`${evaluate}; ${evaluate}; sed -i /GONE/d ${box.config}/env; ${evaluate}; cat /proc/self/environ`)
    .has({ PATH: `/a:${box.env.PATH}`, GONE: undefined });
});

for (const [shell, uid] of Object.entries({ dash: '4321', bash: undefined, zsh: undefined })) {
  scenario(
    `${shell} gets every name that it does not reserve`,
    (box) => {
      box.envFile('LINENO=3\nUID=4321\nZ=1\n');
      box.write('printed', box.cli('print').warns(/LINENO: left out.*reserves/).out);
      box
        .run([shell, '-ec', `eval "$(cat printed)"; ${box.real}/app /proc/self/environ`])
        .quiet()
        .has({ UID: uid, Z: '1' });
    },
    { requires: [shell] },
  );
}

for (const shell of ['dash', 'bash', 'zsh']) {
  scenario(
    `in ${shell}, print takes a deleted HISTFILE back as the hook does`,
    (box) => {
      box.envFile('HISTFILE=/history');
      const session = box.launch().variables;
      box.envFile('');
      const code = 'eval "$(envshim print)"; printenv HISTFILE; echo "own: $HISTFILE"';
      const { out } = box.run([shell, '-c', code], { env: session }).exits(0).quiet();
      assert.equal(out, 'own: /history\n');
    },
    { requires: [shell] },
  );
}

scenario(
  'a removal that print writes for fish does not erase a universal variable',
  (box) => {
    box.envFile('unset A');
    box.run(['fish', '-c', 'set -Ux A universal']).exits(0);
    box.run(['fish', '-c', 'envshim print --format fish | tee printed | source']).quiet();
    assert.match(box.read('printed'), /^set -e\w* A;$/m);
    assert.equal(box.run(['fish', '-c', 'echo $A']).out, 'universal\n');
  },
  { requires: ['fish'] },
);
