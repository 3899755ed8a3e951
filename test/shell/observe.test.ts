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

const IN_BOTH = {
  'eval of several lines': ['true\neval "$(printf \'true\\ntrue\\nexport A=é\\n\')"\ntrue\ntrue', 2],
  'a function from eval': ['eval "$(printf \'\\n\\n\\n\\nf%s {\\nexport A=é\\n}\' "()")"\ntrue\nf', 3],
  'a function that eval calls': ['f() {\n  export A=é\n}\neval "true\nf"', 2],
  'source of a pipe': ['true\nsource <(echo; echo; echo export A=é)', 2],
  'a trace of its own': ['PS4="> "; set -x\ntrue\nset +x\nexport A=é\ntrue', 4],
  'a local variable': ['export A=é\nf() { local A=2; true; }\nf\ntrue', 1],
  'a subshell': ['export A=é\n(export A=2)\nB=$(A=3; echo)\nA=4 env >/dev/null', 1],
};
const TRICKY = {
  bash: {
    ...IN_BOTH,
    'a DEBUG trap': ["trap ': x' DEBUG\nset -u\nexport A=é\ntrue", 3],
    'printf -v': ['set -a\nprintf -v A é\nset +a', 2],
  },
  zsh: {
    ...IN_BOTH,
    'odd options': ['setopt ksh_arrays no_unset sh_word_split rc_quotes warn_create_global\nexport A=é\ntrue', 2],
    'emulation of sh': ["true\nemulate sh -c 'true\nexport A=é'\ntrue", 2],
    'an anonymous function': ['() {\n  typeset -gx A=é\n}', 2],
  },
  fish: {
    eval: ['set -gx B 1\neval "set -gx A é"\neval true', 2],
    export: ['true\nexport A=é\nexport B=1', 2],
    'a pipe into source': ['echo true | source\necho set -gx A é | source\necho true | source', 2],
    'a function': ['function f\n  set -gx $argv é\nend\nf A', 2],
    'a local variable': ['set -gx A é\nfunction f\n  set -l A 2\nend\nf', 1],
    fish_add_path: ['set -gx A é\nfish_add_path /opt\ntrue', 2, 'PATH'],
  },
};

for (const [shell, profiles] of Object.entries(TRICKY))
  scenario(
    `${shell}: the trace finds the line in tricky files`,
    (box) => {
      const found = Object.entries(profiles).map(([what, [text, , name = 'A']]) => {
        const file = box.write(HIDDEN[shell][0], `${text}\n`);
        const { variables, lines } = observe(box, shell, 'terminal', [name]);
        return [what, variables.A, lines[name]?.file === file && lines[name].line];
      });
      assert.deepEqual(
        found,
        Object.entries(profiles).map(([what, [, line]]) => [what, 'é', line]),
      );
    },
    { requires: [shell] },
  );

scenario(
  'fish: a universal variable is found in its file',
  (box) => {
    const file = box.write('.config/fish/fish_variables', '# VERSION: 3.0\nSETUVAR --export A:1\n');
    const { variables, lines } = observe(box, 'fish', 'terminal', ['A']);
    assert.deepEqual([variables.A, lines.A], ['1', { file, line: 2 }]);
  },
  { requires: ['fish'] },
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
