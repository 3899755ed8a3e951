import assert from 'node:assert/strict';
import { program } from '../support/machine.ts';
import { hookLine } from '../support/prompt.ts';
import { onBothLaunchers, scenario } from '../support/sandbox.ts';
import { until } from '../support/terminal.ts';

const ONCE = '# envshim: exports once\n';
const ENV = '/usr/bin/env -0';

onBothLaunchers('what a container drops comes back, with or without the record', (box) => {
  box.script(`${ONCE}export PATH="/a:$PATH" LESS="-R -i"`);
  const { variables } = box.launch();
  const whole = { LESS: '-R -i', PATH: variables.PATH };
  box.launch({ ...variables, LESS: undefined, ENVSHIM_RECORD: undefined }).has(whole);
  const inside = box.launch({ ...variables, LESS: undefined, container: 'podman' }).has(whole).variables;
  box.launch({ ...inside, LESS: undefined }).has({ LESS: undefined });
});

scenario('what a setgid program loses comes back, and what env -u removes does not', (box) => {
  box.script(`${ONCE}export TMPDIR=/tmp LD_LIBRARY_PATH=/lib A=1`);
  const both = { ...box.launch().variables, TMPDIR: undefined, A: undefined };
  box.launch(both).has({ TMPDIR: undefined, A: undefined });
  box.launch({ ...both, LD_LIBRARY_PATH: undefined }).has({ TMPDIR: '/tmp', LD_LIBRARY_PATH: '/lib', A: undefined });
  box.script(`${ONCE}export TMPDIR=/tmp`);
  const one = { ...box.launch().variables, TMPDIR: undefined };
  box.launch(one).has({ TMPDIR: undefined });
  box.launch({ ...one, SSH_AGENT_PID: '7' }).has({ TMPDIR: '/tmp' });
});

for (const shell of ['bash', 'zsh', 'fish'])
  scenario(
    `${shell}: a command keeps the PATH that it was given, also after an edit, and a terminal does not`,
    (box) => {
      box.envFile('PATH=/a:$PATH\nA=1');
      const env = { ...box.launch().variables, PATH: `${box.tools}:/usr/bin` };
      const run = (flags) => box.run([program(shell), flags, `${hookLine(shell)}; ${ENV}`], { env });
      run('-c').has({ PATH: env.PATH });
      run('-ic').has({ PATH: `/a:${env.PATH}` });
      box.envFile('PATH=/b:$PATH\nA=2');
      run('-c').has({ PATH: env.PATH, A: '2' });
    },
    { requires: [shell] },
  );

scenario('lists that arrive without the record are not doubled, also after an edit', (box) => {
  box.envFile('PATH=/a:$PATH:/z\nMANPATH=/m:$MANPATH');
  const { PATH, MANPATH } = box.launch().variables;
  const { variables } = box.launch({ PATH, MANPATH }).has({ PATH, MANPATH });
  box.envFile('PATH=/b:/a:$PATH:/z');
  box.launch(variables).has({ PATH: `/b:${PATH}`, MANPATH });
});

scenario(
  "a tmux window, which gets the client's PATH and the server's other variables, has no entry twice",
  async (box) => {
    box.envFile('PATH=/a:$PATH');
    const { variables } = box.launch();
    const tmux = (env, ...words) => box.run(['tmux', '-S', box.path('socket'), ...words], { env });
    tmux({}, '-f', '/dev/null', 'new-session', '-d', 'sleep 60').exits(0);
    try {
      tmux(variables, 'new-session', '-d', 'sh', '-c', 'envshim run printenv PATH > ~/draft; mv ~/draft ~/seen').exits(
        0,
      );
      await until(() => box.exists('seen'));
    } finally {
      tmux({}, 'kill-server');
    }
    assert.equal(box.read('seen'), `${variables.PATH}\n`);
  },
  { requires: ['tmux'] },
);

scenario(
  'machines that share a home keep a cache each, however many they are',
  (box) => {
    box.script('# envshim: exports cache=1h\necho >> ~/runs; export HERE=$(uname -n)');
    const names = [...'abcdefghij'];
    for (const name of [...names, ...names])
      box.run(['unshare', '-u', 'sh', '-c', `hostname ${name} && exec app /proc/self/environ`]).has({ HERE: name });
    assert.equal(box.runs, names.length);
  },
  { requires: ['a mount namespace', 'hostname'] },
);
