// doctor, why --trace and setup ask the real shell.

import assert from 'node:assert/strict';
import { program } from '../support/machine.ts';
import { startedIn } from '../support/processes.ts';
import { scenario } from '../support/sandbox.ts';

const BASH = { SHELL: '/bin/bash' };
const RC_FILES = { bash: '.bashrc', zsh: '.zshrc', fish: '.config/fish/config.fish' };

const setUp = (box, env = BASH) => box.cli('setup', 'shell', '--yes', env).exits(0);

function findings(box, env = BASH) {
  const { checks } = box.cli('doctor', '--json', env).json;
  return checks.filter(({ name }) => name === 'profiles').map(({ status, message }) => `${status} ${message}`);
}

for (const [shell, rc] of Object.entries(RC_FILES)) {
  scenario(
    `${shell}: a line that the files overrule is traced but no alarm, and one after the closing line is both`,
    (box) => {
      const env = { SHELL: program(shell) };
      const traced = (name) => box.cli('why', name, '--trace', '--json', env).json.trace.at(-1);
      box.envFile('EDITOR=vi\nFLAGS=-O2\nPATH=/opt/bin:$PATH\nONLY=é\nAPI_TOKEN=dummy-1');
      box.script('# envshim: exports once\nexport RUN=$$ UID=7');
      box.write('more', 'echo >> ~/runs\nexport EDITOR=nano\nexport FLAGS="$FLAGS -g"\nexport API_TOKEN=dummy-2\n');
      box.write(rc, 'source ~/more\n');
      setUp(box, env).says(/gets the variables/, /envshim migrate/);
      assert.deepEqual(findings(box, env), [`ok a real login and terminal of ${shell} have the variables`]);
      const { value, winner, line } = traced('EDITOR');
      assert.deepEqual(
        [value, winner, line],
        ['vi', 'files', { file: box.path('more'), line: 2, text: 'export EDITOR=nano' }],
      );
      assert.equal(traced('FLAGS').winner, 'both');
      assert.deepEqual([traced('ONLY').value, traced('ONLY').line], ['é', null]);
      assert.doesNotMatch(box.cli('why', 'API_TOKEN', '--trace', env).says(/more:4/).out, /dummy/);

      const runs = box.runs;
      box.cli('why', 'OTHER', env).says(/envshim why OTHER --trace/);
      assert.equal(box.runs, runs);

      box.write('late', 'export RUN="$RUN x"\neval "export ED""ITOR=ed"\nexport PATH=/bin\nexport PATH="/x:$PATH"\n');
      box.write(rc, `${box.read(rc)}source ~/late\n`);
      assert.deepEqual(findings(box, env).sort(), [
        'warn ~/late:2 sets EDITOR again after envshim',
        'warn ~/late:3 sets PATH again after envshim',
      ]);
      assert.match(traced('EDITOR').message, /has EDITOR=ed: ~\/late:2 sets it last/);
    },
    { requires: [shell] },
  );
}

scenario('a shell that never comes to the hook is not called reached', (box) => {
  box.envFile('EDITOR=vi');
  box.write('.profile', 'export ENVSHIM_DISABLE=1\n');
  assert.doesNotMatch(box.cli('setup', 'shell', '--dry-run', BASH).exits(0).out, /gets the variables|migrate/);
  setUp(box);
  box.write('.profile', `return\n${box.read('.profile')}`);
  box.write('.bashrc', '');
  assert.match(findings(box).join('\n'), /warn a login of bash does not load, and so lacks EDITOR/);
});

scenario('a file that hangs costs the time limit, and is named by doctor and by setup', (box) => {
  const env = { ...BASH, ENVSHIM_TIMEOUT: '2s' };
  box.envFile('EDITOR=vi');
  box.write('.profile', 'sleep 300\n');
  const { parts, advice } = box.cli('setup', 'shell', '--yes', '--json', env).exits(0).json;
  const hang = /in a login, bash did not reach its first prompt within 2s, at .*profile:2/;
  assert.equal(parts[0].state, 'left');
  assert.match(advice.map(({ problem }) => problem).join(), hang);
  assert.match(findings(box, env).join(), hang);
  assert.deepEqual(startedIn(box.root), []);
});

scenario('a login that ends in a desktop with a shim is reached', (box) => {
  const env = { SHELL: '/bin/sh' };
  box.envFile('EDITOR=vi');
  box.program('sway', 'echo >> ~/runs');
  box.write('.profile', 'exec sway\n');
  assert.match(findings(box, env).join(), /a login of sh does not load/);
  box.shim('sway');
  assert.deepEqual([findings(box, env), box.runs], [['ok a real login and terminal of sh have the variables'], 0]);
});

scenario('a trial starts no trial, and adds nothing to the log', (box) => {
  box.envFile('EDITOR=vi\nnot a line');
  box.write('.profile', `PATH=${box.tools}:$PATH envshim doctor > ~/inner\n`);
  setUp(box);
  assert.match(box.read('inner'), /no shell was tried/);
  box.cli('doctor', BASH).says(/no launch has reported a problem/);
});
