import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { hookLine, Prompt } from '../support/prompt.ts';
import { scenario } from '../support/sandbox.ts';

const SUM = 'path[$(touch ~/ran)1]';
const SHOW = 'cat /proc/self/environ';

const DECLARATIONS = {
  bash: ['declare -i V', 'declare -i V=1', 'declare -i W; declare -n V=W', 'V=(a b)', 'declare -A V'],
  zsh: ['typeset -i V', 'typeset -F V', 'V=(a b)', 'typeset -A V'],
  ksh: ['typeset -i V'],
  mksh: ['typeset -i V'],
};

for (const [shell, declarations] of Object.entries(DECLARATIONS)) {
  scenario(
    `${shell} evaluates no value, whatever the user has declared`,
    (box) => {
      box.envFile(`A=1\nV='${SUM}'\nZ=1`);
      const name = shell.endsWith('ksh') ? 'sh' : shell;
      const open = `eval "$(ENVSHIM_HOOK=open envshim hook ${name})"`;
      const codes = declarations.flatMap((declare) => [
        `${declare}; ${hookLine(name)}`,
        `set +u; ${declare}; ${hookLine(name)}`,
        `${declare}; ${hookLine('sh')}`,
        `${open}; unset V; ${declare}; eval "$_envshim_close"`,
      ]);
      for (const code of [...codes, `${declarations[0]}; eval "$(envshim print)"`]) {
        box
          .run([shell, '-c', `set -eu; ${code}; ${SHOW}`])
          .has({ A: '1', Z: '1', V: undefined })
          .warns(/V: left out/);
        assert.ok(!box.exists('ran'), code);
      }
      box.envFile('V=12\nT="a b"');
      box
        .run([shell, '-c', `${declarations[0]}; ${hookLine(name)}; ${SHOW}`])
        .quiet()
        .has({ V: '12', T: 'a b' });
    },
    { requires: [shell] },
  );
}

for (const [shell, name] of [
  ['bash', 'MAILCHECK'],
  ['zsh', 'HISTSIZE'],
  ['zsh', 'REPORTTIME'],
]) {
  scenario(
    `${shell} gets ${name} only as a number`,
    async (box) => {
      box.envFile(`${name}='${SUM}'`);
      const prompt = new Prompt(box, shell, hookLine(shell));
      await prompt.ask('eval "$(envshim print)"');
      assert.deepEqual(await prompt.get(name), [undefined]);
      assert.match(prompt.messages[0], new RegExp(`${name}: ${shell} would evaluate`));
      box.envFile(`${name}=77`);
      assert.deepEqual([await prompt.get(name), box.exists('ran')], [['77'], false]);
    },
    { requires: [shell] },
  );
}

for (const charmap of ['GBK', 'BIG5', 'SHIFT_JIS']) {
  scenario(
    `a value is text in ${charmap}, where half a character can be a backslash`,
    (box) => {
      mkdirSync(box.path('locales'));
      box.run(['localedef', '--no-warnings=ascii', '-f', charmap, '-i', 'C', box.path(`locales/xx_XX.${charmap}`)]);
      assert.ok(box.exists(`locales/xx_XX.${charmap}/LC_CTYPE`));
      const env = { LOCPATH: box.path('locales'), LANG: `xx_XX.${charmap}` };
      const values = { A: 'a\xe0\\b', B: 'ends in \xe0\\', C: "\xe0'; touch ~/ran; '", D: '\xe0\\\\$x\xe0`' };
      for (const [name, value] of Object.entries(values)) writeFileSync(box.path(name), value, 'latin1');
      const check = (shell, code) => {
        box.run([shell, '-c', `${code}; printenv A B C D > ~/got`], { env }).quiet();
        writeFileSync(box.path('wanted'), `${Object.values(values).join('\n')}\n`, 'latin1');
        assert.equal(box.run(['od', '-c', 'got']).out, box.run(['od', '-c', 'wanted']).out, `${shell}: ${code}`);
      };
      for (const interpreter of ['/bin/sh', '/bin/bash']) {
        box.script(`#!${interpreter}\n# envshim: exports\nfor name in A B C D; do export $name="$(cat ~/$name)"; done`);
        check('sh', hookLine('sh'));
      }
      for (const shell of ['bash', 'zsh']) {
        check(shell, `eval "$(ENVSHIM_HOOK=open envshim hook ${shell})"; A=1 B=1 C=1; eval "$_envshim_close"`);
        check(shell, 'eval "$(envshim print)"');
      }
      check('fish', 'ENVSHIM_HOOK=open envshim hook fish | source; set A 1; set C 1; eval $_envshim_close');
      check('fish', 'envshim print --format fish | source');
    },
    { requires: ['localedef', 'zsh', 'fish'] },
  );
}

scenario('variables too large for exec are left out with one warning, and programs start', async (box) => {
  const large = (count) =>
    `V=${'x'.repeat(100_000)}\n${Array.from({ length: count }, (_, at) => `V${at}=$V\n`).join('')}`;
  box.envFile(`A=2\n${large(25)}`);
  box
    .bash(`ulimit -s 8192; ${hookLine('bash')}; ${SHOW}`)
    .has({ V1: undefined })
    .warns(/too large for exec/);
  box.envFile(`A=2\n${large(12)}`);
  const open = 'eval "$(ENVSHIM_HOOK=open envshim hook bash)"';
  assert.equal(
    box.bash(`ulimit -s 8192; ${open}; A=3; eval "$_envshim_close"; printenv A; echo \${#V1}`).quiet().out,
    '2\n100000\n',
  );

  box.envFile('A=1');
  const prompt = new Prompt(box, 'bash', 'ulimit -s 2048', hookLine('bash'));
  await prompt.get();
  box.envFile(`A=2\n${large(6)}`);
  assert.deepEqual([await prompt.get('A'), await prompt.get('V1')], [['1'], [undefined]]);
  assert.match(prompt.messages.join('\n'), /^[^\n]*too large for exec[^\n]*$/);
});
