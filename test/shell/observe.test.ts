import assert from 'node:assert/strict';
import { join } from 'node:path';
import { program, ROOT } from '../support/machine.ts';
import { startedIn } from '../support/processes.ts';
import { scenario } from '../support/sandbox.ts';

const PROFILES = { bash: '.profile', dash: '.profile', zsh: '.zprofile', fish: '.config/fish/config.fish' };

function observe(box, shell, way, names = [], env = {}) {
  const command = [process.execPath, '--import', 'tsx', join(ROOT, 'test/support/observe.ts'), program(shell), way];
  return box.run([...command, ...names], { cwd: ROOT, env: { TSX_DISABLE_CACHE: '1', ...env } }).exits(0).json;
}

for (const [shell, profile] of Object.entries(PROFILES)) {
  const options = { requires: [shell] };

  scenario(
    `${shell}: a login gives its variables, its errors and the line that set a name`,
    (box) => {
      box.write(profile, 'export A=1\nmissing-program\nexport B="$HOME/b"\nexport A=2\n');
      const { variables, errors, lines } = observe(box, shell, 'login', ['A', 'B', 'C']);
      assert.deepEqual([variables.A, variables.B, variables.ENVSHIM_TRIAL], ['2', box.path('b'), undefined]);
      assert.doesNotMatch(variables.PATH, /envshim/);
      assert.match(errors.join('\n'), /missing-program/);
      assert.deepEqual(lines, { A: { file: box.path(profile), line: 4 }, B: { file: box.path(profile), line: 3 } });
    },
    options,
  );

  scenario(
    `${shell}: a desktop gives its variables and is not started`,
    (box) => {
      const sway = box.program('sway', 'echo >> ~/runs');
      box.write(profile, `export A=1\ntty | grep -q tty1 && sway\nexport A=2\nexec ${sway} --flag\nexport A=3\n`);
      const { variables, started } = observe(box, shell, 'login');
      assert.deepEqual(
        started.map((each) => `${each.program} ${each.variables.A}`),
        ['sway 1', 'sway 2'],
      );
      assert.deepEqual([variables, box.runs], [undefined, 0]);
    },
    options,
  );

  scenario(
    `${shell}: a file that hangs costs the time limit, and leaves no process`,
    (box) => {
      box.write(profile, 'sleep 300 &\nsetsid -f sleep 301\nsleep 302\n');
      const { failure } = observe(box, shell, 'login', [], { ENVSHIM_TIMEOUT: '2s' });
      assert.match(failure, /did not reach its first prompt within 2s/);
      if (shell === 'bash' || shell === 'zsh') assert.match(failure, /profile:3$/);
      assert.deepEqual(startedIn(box.root), []);
    },
    options,
  );
}

const HIDDEN = {
  bash: ['.bashrc', 'part=more; . ~/$part', 'f() {\n  eval "export $1=nano"\n}\nf EDITOR\nEDITOR=ed true', 2],
  zsh: ['.zshrc', 'part=more; . ~/$part', 'for n in EDI; do\n  read "${n}TOR" <<< nano\ndone\nexport EDITOR', 2],
  fish: ['.config/fish/config.fish', 'set part more; source ~/$part', 'set n EDI\nset -gx {$n}TOR nano', 2],
};

for (const [shell, [rc, sourcing, hidden, line]] of Object.entries(HIDDEN))
  scenario(
    `${shell}: a terminal's trace finds a line that no reading would`,
    (box) => {
      box.write(rc, `${sourcing}\n`);
      box.write('more', `${hidden}\n`);
      const { variables, lines } = observe(box, shell, 'terminal', ['EDITOR']);
      assert.deepEqual([variables.EDITOR, lines.EDITOR], ['nano', { file: box.path('more'), line }]);
    },
    { requires: [shell] },
  );

scenario(
  'a trial leaves the history, the logout file and universal variables alone',
  (box) => {
    const history = 'ls\n'.repeat(900);
    for (const path of ['.bash_history', '.zsh_history']) box.write(path, history);
    box.write('.profile', 'HISTFILESIZE=10\nhistory -s x; history -a\n');
    box.write('.zshrc', 'HISTFILE=~/.zsh_history SAVEHIST=10\n');
    for (const path of ['.bash_logout', '.zlogout']) box.write(path, 'echo >> ~/runs\n');
    box.write('.config/fish/config.fish', 'set -Ux A 1\n');
    for (const shell of ['bash', 'zsh', 'fish']) assert.ok(observe(box, shell, 'login').variables);
    assert.deepEqual([box.read('.bash_history'), box.read('.zsh_history'), box.runs], [history, history, 0]);
    assert.ok(!box.exists('.config/fish/fish_variables'));
  },
  { requires: ['zsh', 'fish'] },
);
