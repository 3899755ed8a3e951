import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { program } from '../support/machine.ts';
import { hookLine, Prompt } from '../support/prompt.ts';
import { onBothLaunchers, scenario } from '../support/sandbox.ts';
import { KEYS, until } from '../support/terminal.ts';

const ONCE = '# envshim: exports once\n';
const AWKWARD = '$(touch ~/ran) `touch ~/ran` "x" !! é\n\\ \'';
const pathWith = (box, ...entries) => [...entries, box.env.PATH].join(':');

for (const shell of ['bash', 'zsh', 'fish']) {
  const hook = hookLine(shell);
  const inShell = (name, body, ...more) => scenario(`${shell}: ${name}`, body, { requires: [shell, ...more] });

  async function inVirtualenv(box) {
    box.run([program('python3'), '-m', 'venv', '--without-pip', 'venv']).exits(0);
    const prompt = new Prompt(box, shell, hook);
    await prompt.ask(`source venv/bin/activate${shell === 'fish' ? '.fish' : ''}`);
    return prompt;
  }

  /** direnv's hook comes after ours. */
  async function inProject(box, envrc) {
    box.write('project/.envrc', envrc);
    box.run(['direnv', 'allow', 'project']).exits(0);
    const prompt = new Prompt(box, shell, hook, hook.replace('envshim', 'direnv'));
    await prompt.ask('cd project');
    return prompt;
  }

  inShell('an edit arrives at the next prompt, as text, and is named once', async (box) => {
    box.script(`${ONCE}echo >> ~/runs; export PATH="/a:$PATH" A=1 GONE=1`);
    const prompt = new Prompt(box, shell, hook, hook);
    assert.deepEqual([await prompt.get('A', 'PATH'), box.runs], [['1', pathWith(box, '/a')], 1]);
    box.write('value', AWKWARD);
    box.script(`${ONCE}export PATH="/b:$PATH" A="$(cat ~/value)" NEW=1`);
    assert.deepEqual(await prompt.get('A', 'GONE', 'PATH'), [AWKWARD, undefined, pathWith(box, '/b')]);
    assert.deepEqual(prompt.messages, ['envshim: updated ~A -GONE +NEW ~PATH']);
    assert.ok(!box.exists('ran'));
  });

  inShell('a broken or hanging edit warns once and changes nothing', async (box) => {
    box.script(`${ONCE}export A=1`);
    const prompt = new Prompt(box, shell, hook);
    await prompt.get();
    for (const ending of ['if then (', 'sleep 60']) {
      box.script(`# envshim: exports once timeout=1s\necho >> ~/runs; export A=2\n${ending}`);
      assert.deepEqual([await prompt.get('A'), await prompt.get('A')], [['1'], ['1']]);
    }
    assert.equal(box.runs, 2);
    assert.deepEqual(
      prompt.messages.map((line) => /going on with the last good values/.test(line)),
      [true, true],
    );
    box.script(`${ONCE}export A=3`);
    assert.deepEqual(await prompt.get('A'), ['3']);
  });

  inShell('Ctrl-C gets past a hanging edit for good', async (box) => {
    box.script(`${ONCE}export A=1`);
    const prompt = new Prompt(box, shell, hook);
    await prompt.get();
    box.script('# envshim: exports once timeout=10m\necho >> ~/runs; sleep 600');
    prompt.type('\n');
    await until(() => box.runs === 1);
    prompt.type(KEYS.interrupt);
    await prompt.answer(/interrupted by Ctrl-C/, '\n');
    assert.deepEqual([await prompt.get('A'), box.runs], [['1'], 1]);
  });

  inShell(
    'a virtualenv stays in front, and leaving it does not undo an edit',
    async (box) => {
      box.envFile('PATH=/old:$PATH');
      const prompt = await inVirtualenv(box);
      for (const entry of ['/first', '/second']) {
        box.envFile(`PATH=${entry}:$PATH`);
        assert.deepEqual(await prompt.get('PATH'), [pathWith(box, box.path('venv/bin'), entry)]);
      }
      await prompt.ask('deactivate');
      assert.deepEqual(await prompt.get('PATH'), [pathWith(box, '/second')]);
    },
    'python3',
  );

  inShell(
    'the first line for PATH also goes behind a virtualenv, and outlasts it',
    async (box) => {
      box.script(ONCE);
      const prompt = await inVirtualenv(box);
      box.envFile('PATH=/new:$PATH');
      assert.deepEqual(await prompt.get('PATH'), [pathWith(box, box.path('venv/bin'), '/new')]);
      await prompt.ask('deactivate');
      assert.deepEqual(await prompt.get('PATH'), [pathWith(box, '/new')]);
    },
    'python3',
  );

  inShell(
    'the first command after leaving a project has the edit, though direnv was hooked later',
    async (box) => {
      box.envFile('A=1');
      const prompt = await inProject(box, 'export A=project');
      await prompt.get();
      box.envFile('A=2');
      await prompt.get();
      await prompt.ask('cd');
      assert.equal(await prompt.ask('echo $A'), '2');
    },
    'direnv',
  );

  inShell(
    'direnv goes on working beside it',
    async (box) => {
      box.envFile('PATH=/old:$PATH\nA=1');
      const prompt = await inProject(box, 'PATH_add bin\nexport A=project');
      box.envFile('PATH=/new:$PATH\nA=1\nB=1');
      assert.deepEqual(await prompt.get('A', 'B', 'PATH'), [
        'project',
        '1',
        pathWith(box, box.path('project/bin'), '/new'),
      ]);
      await prompt.ask('cd');
      await prompt.get();
      assert.deepEqual(await prompt.get('A', 'B', 'PATH'), ['1', '1', pathWith(box, '/new')]);
    },
    'direnv',
  );

  inShell(
    'leaving a project does not undo an edit of what direnv had set',
    async (box) => {
      box.envFile('CHANGED=1\nDELETED=1');
      const prompt = await inProject(box, 'export CHANGED=project DELETED=project ADDED=project');
      await prompt.get();
      box.envFile('CHANGED=2\nADDED=2');
      await prompt.get();
      await prompt.ask('cd');
      await prompt.get();
      assert.deepEqual(await prompt.get('CHANGED', 'DELETED', 'ADDED'), ['2', undefined, '2']);
    },
    'direnv',
  );

  inShell('the status is kept, and a launcher that is gone is passed over in silence', async (box) => {
    box.envFile('A=1');
    const prompt = new Prompt(box, shell, hook);
    await prompt.get();
    box.envFile('A=2');
    prompt.type("sh -c 'exit 7'\n");
    assert.equal(await prompt.ask(shell === 'fish' ? 'echo $status' : 'echo $?'), '7');
    rmSync(box.envshim);
    box.envFile('A=3');
    assert.deepEqual(await prompt.get('A'), ['2']);
    assert.doesNotMatch(prompt.screen.replace(/envshim: updated/, ''), /envshim(:|\/| hook)|not found|No such/);
  });
}

for (const shell of ['bash', 'zsh']) {
  scenario(
    `${shell}: a deleted line leaves the shell its prompt and its history file`,
    async (box) => {
      box.envFile('PS1="x> "\nHISTFILE=~/history\n');
      const prompt = new Prompt(box, shell, 'unset HISTFILE', hookLine(shell));
      assert.deepEqual(await prompt.get('PS1'), ['x> ']);
      box.cli('unset', 'PS1').warns(/goes on using its PS1/);
      box.envFile('');
      assert.deepEqual(await prompt.get('PS1', 'HISTFILE'), [undefined, undefined]);
      assert.equal(await prompt.ask('echo "$PS1$HISTFILE"'), `x> ${box.path('history')}`);
    },
    { requires: [shell] },
  );
}

scenario(
  'fish: a deleted line leaves nothing that hides a universal variable',
  async (box) => {
    box.envFile('');
    const prompt = new Prompt(box, 'fish', hookLine('fish'));
    await prompt.ask('set -Ux A universal');
    box.envFile('A=file');
    assert.deepEqual(await prompt.get('A'), ['file']);
    box.envFile('');
    assert.deepEqual(await prompt.get('A'), ['universal']);
    await prompt.ask('set -Ux A later');
    assert.deepEqual(await prompt.get('A'), ['later']);
  },
  { requires: ['fish'] },
);

scenario("bash: the user's own prompt command and strict options are kept", async (box) => {
  box.envFile('A=1');
  const prompt = new Prompt(box, 'bash', 'set -eu', 'readonly FIXED=1', "PROMPT_COMMAND='SEEN=$?'", hookLine('bash'));
  await prompt.get();
  box.envFile('A=2\nFIXED=2\nUID=5');
  prompt.type('(exit 7) && :\n');
  assert.equal(await prompt.ask('echo $SEEN $A $FIXED'), '7 2 1');
});

for (const [shell, name] of [
  ['dash', 'sh'],
  ['bash', 'sh'],
  ['zsh', 'sh'],
  ['ksh', 'sh'],
  ['mksh', 'sh'],
  ['zsh', 'zsh'],
]) {
  onBothLaunchers(
    `hook ${name} in ${shell} mends a reset list, passes over read-only names, and is safe inside the script`,
    (box) => {
      box.write('.profile', `export FROM_PROFILE=1\n${hookLine(name)}`);
      box.script(`${ONCE}. ~/.profile\nexport PATH="/a:/b:$PATH" FIXED=2 LINENO=1`);
      const code = `set -eu; readonly FIXED=1; . ~/.profile; PATH=/b:${box.env.PATH}; . ~/.profile; cat /proc/self/environ`;
      box
        .run([shell, '-c', code])
        .quiet()
        .has({ PATH: pathWith(box, '/a', '/b'), FROM_PROFILE: '1' });
    },
    { requires: [shell] },
  );
}

scenario('a hanging script costs the startup files of one login its time limit once', (box) => {
  box.script('# envshim: timeout=1s\necho >> ~/runs; sleep 60');
  box
    .bash(`${hookLine('sh')}; ${hookLine('bash')}; sh -c '${hookLine('sh')}'`)
    .exits(0)
    .warns(/no result after/);
  assert.equal(box.runs, 1);
});

scenario(
  'the hook needs no Node, and without a configuration sets nothing',
  (box) => {
    rmSync(`${box.tools}/node`);
    box
      .bash(`${hookLine('bash')}; cat /proc/self/environ`)
      .quiet()
      .has({ ENVSHIM_LOADED: undefined });
    box.envFile('A=1');
    box
      .bash(`${hookLine('bash')}; cat /proc/self/environ`)
      .quiet()
      .has({ A: '1' });
  },
  { launcher: 'native' },
);

scenario('a hook for no shell, or an unknown one, is wrong usage and prints no code', (box) => {
  for (const operands of [[], ['tcsh'], ['bash', 'zsh']]) assert.equal(box.cli('hook', ...operands).exits(2).out, '');
});

scenario("under set -a, no program inherits bash's prompt hook", (box) => {
  box.envFile('A=1');
  box.write('.bashrc', `set -a\n${hookLine('bash')}\n`);
  const { variables } = box.run(['bash', '-i', '-c', 'app /proc/self/environ']).has({ A: '1' });
  assert.deepEqual(
    Object.keys(variables).filter((name) => name.startsWith('BASH_FUNC__envshim')),
    [],
  );
});
