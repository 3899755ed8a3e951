import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { ROOT } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';

/** Installs the first script under a heading of the manual. */
function follow(box, heading) {
  const section = readFileSync(`${ROOT}/docs/recipes.md`, 'utf8').split(`## ${heading}\n`)[1];
  box.write(`${box.config}/script`, /```sh title=\S+\n(.*?)```/s.exec(section)[1]);
}

scenario('recipe: an existing profile', (box) => {
  follow(box, 'An existing profile');
  box.write('.profile', 'echo Welcome\nexport EDITOR=vi\n[ -z "$ENVSHIM_LOADING" ] && exec sway\n');
  box.launch().quiet().has({ EDITOR: 'vi' });
});

scenario(
  'recipe: ssh-agent',
  (box) => {
    follow(box, 'One ssh-agent');
    const { SSH_AUTH_SOCK, SSH_AGENT_PID } = box.launch({ XDG_RUNTIME_DIR: box.home }).quiet().variables;
    box.atEnd(() => process.kill(Number(SSH_AGENT_PID)));
    box.launch({ XDG_RUNTIME_DIR: box.home }).quiet().has({ SSH_AUTH_SOCK, SSH_AGENT_PID: undefined });
    box.run(['ssh-add', '-l'], { env: { SSH_AUTH_SOCK } }).says(/no identities/);
  },
  { requires: ['ssh-agent'] },
);

scenario(
  'recipe: ssh-agent, with a stale socket and logins at once',
  (box) => {
    follow(box, 'One ssh-agent');
    box.program('login', 'ssh-add -l; echo "$SSH_AGENT_PID" >> ~/agents');
    box.shim('login');
    const result = box.bash('for n in {1..6}; do login & done; wait', { SSH_AUTH_SOCK: box.path('gone/socket') });
    const agents = box.read('agents').split('\n').filter(Boolean);
    for (const pid of agents) box.atEnd(() => process.kill(Number(pid)));
    assert.equal(agents.length, 1);
    assert.equal(result.quiet().out.match(/no identities/g)?.length, 6);
  },
  { requires: ['ssh-agent', 'flock'] },
);

scenario('recipe: variables from a .bashrc', (box) => {
  follow(box, 'Variables from a .bashrc');
  box.write('.bashrc', 'export A=1\n[[ $- == *i* ]] || return\nexport B=1\n');
  box.launch().quiet().has({ A: '1', B: undefined });
});

scenario('recipe: a slow version manager', (box) => {
  follow(box, 'A slow version manager');
  box.write('.nvm/nvm.sh', 'echo >> ~/runs; export NVM_BIN=$(cat ~/.nvm/alias/default)');
  for (const version of ['20', '20', '22']) {
    box.write('.nvm/alias/default', version);
    box.launch().quiet().has({ NVM_BIN: version });
  }
  assert.equal(box.runs, 2);
});

scenario('recipe: different variables per target', (box) => {
  follow(box, 'Different variables per target');
  box.program('sway', 'echo $XDG_CURRENT_DESKTOP');
  assert.equal(box.run([box.shim('sway')]).quiet().out, 'sway\n');
  box.launch().has({ EDITOR: 'nvim', XDG_CURRENT_DESKTOP: undefined });
});
