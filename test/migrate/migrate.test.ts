import assert from 'node:assert/strict';
import { readlinkSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { compare } from '../../src/migrate/judging/compare.ts';
import { liveIn, migrate, RC, waysIn } from '../support/homes.ts';
import { program } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';
import { until } from '../support/terminal.ts';

const [ENV, SCRIPT] = ['.config/envshim/env', '.config/envshim/script'];

/** Less the hook's lines, the settings and the headings. */
function own(box, path) {
  const text = box.exists(path) ? box.read(path) : '';
  return text.replace(/^(.*# added by envshim.*|#!.*|# envshim: (?!watch).*)\n|\n# From .*\n/gm, '');
}

/** A startup file, and what becomes of it: what stays, what `env` gets and what the script gets. */
const IDIOMS = [
  [
    'bash',
    '# Go\nexport GOPATH="$HOME/go" # mine\n\nalias l=ls\n',
    'alias l=ls\n',
    '# Go\nGOPATH=${HOME}/go # mine\n',
    '',
  ],
  ['bash', 'export A=1\n\n# Two\nexport A=1 B=2\n', '', 'A=1\n\n# Two\nB=2\n', ''],
  [
    'bash',
    '# Tools\nfor d in /usr; do\n  [ -d $d ] || continue\n  PATH=$d:$PATH\ndone\n',
    '',
    '',
    '# Tools\nfor d in /usr; do\n  [ -d $d ] || continue\n  PATH=$d:$PATH\ndone\n',
  ],
  [
    'bash',
    'if [ -d / ]; then\n  alias l=ls\n  # Go\n  export A=1\nfi\n',
    'if [ -d / ]; then\n  alias l=ls\nfi\n',
    '',
    'if [ -d / ]; then\n  # Go\n  export A=1\nfi\n',
  ],
  [
    'fish',
    'if status is-interactive\n  alias l ls\n  # Go\n  set -gx A 1\nend\n',
    'if status is-interactive\n  alias l ls\nend\n',
    '# Go\nA=1\n',
    '',
  ],
  [
    'bash',
    '# Mine\nif [ -d / ]; then\n  export A=1\nfi\nalias l=ls\n',
    'alias l=ls\n',
    '',
    '# Mine\nif [ -d / ]; then\n  export A=1\nfi\n',
  ],
  ['bash', 'A=1; export A; alias l=ls\n', 'alias l=ls\n', 'A=1\n', ''],
  ['bash', 'export HISTSIZE=9 A=1 \\\n  B=2\n', 'export HISTSIZE=9\n', 'A=1\nB=2\n', ''],
  ['bash', 'set -a\nA=1\nB=$(echo b)\nset +a\n', '', 'A=1\n', 'B=$(echo b)\nexport B\n'],
  [
    'bash',
    'if true; then\n  export A=1\nelse\n  alias l=ls\nfi\n',
    'if true; then\n  :\nelse\n  alias l=ls\nfi\n',
    '',
    'if true; then\n  export A=1\nelse\n  :\nfi\n',
  ],
  ['bash', 'n=3\nexport A=$n\nn=4\n', 'n=3\nn=4\n', '', 'n=3\nexport A=$n\n'],
  [
    'bash',
    'add() { PATH=$1:$PATH; }\nadd /x\n',
    'add() { PATH=$1:$PATH; }\n',
    '',
    'add() { PATH=$1:$PATH; }\nadd /x\n',
  ],
  ['bash', 'export A=1\n[ -d / ] && export A=2\n', '', '', 'export A=1\n[ -d / ] && export A=2\n'],
  ['bash', 'export A=caf\xe9\n', '', 'A="caf\xe9"\n', ''],
  [
    'zsh',
    'for f in ~/none/*(N); source $f\npath=(~/bin $path)\n',
    'for f in ~/none/*(N); source $f\n',
    'PATH=${HOME}/bin:${PATH}\n',
    '',
  ],
  [
    'fish',
    'if status is-interactive\n  set -gx A a b\nend\nset -Ux B (echo b)\n',
    '',
    'A="a b"\n',
    'set -gx B (echo b)\n',
  ],
];

for (const [shell, text, ...expected] of IDIOMS)
  scenario(
    `${shell} moves ${JSON.stringify(text)}`,
    (box) => {
      liveIn(box, shell, { [RC[shell]]: text });
      migrate(box);
      assert.deepEqual(
        [RC[shell], ENV, SCRIPT].map((path) => own(box, path)),
        expected,
      );
    },
    { requires: [shell] },
  );

const STAYING = [
  ['export GPG_TTY=x', /one shell or terminal/],
  ['export A=1; [ -z "$SSH_CONNECTION" ] || export A=2', /sets it too, and stays/],
  ['[ -n "$DISPLAY" ] && export A=1', /how the shell was entered/],
  ['export A=$ZDOTDIR/a', /built from ZDOTDIR/],
  ['[ -n "$A" ] && return\nexport A=1', /looks at it before it is set/],
  ['[ "$(uname)" = Linux ] || return\nexport A=1', /may end the file/],
  ['# >>> tool >>>\nexport A=1\n# <<< tool <<<', /tool's init code/],
  ['eval "$(echo B=1)"\nexport A="$B"', /would get another A/],
];

for (const [text, reason] of STAYING)
  scenario(`it leaves ${JSON.stringify(text)}, and moves the rest`, (box) => {
    liveIn(box, 'bash', { '.bashrc': `export OTHER=1\n${text}\n` });
    const { variables } = migrate(box);
    assert.equal(own(box, '.bashrc'), `${text}\n`);
    assert.match(variables.find(({ name, result }) => name && result === 'left').reason, reason);
    box.launch().has({ OTHER: '1', A: undefined });
  });

scenario('a move that only brings a new error is found, and taken back', (box) => {
  const lines = ['export A=1', 'eval "helper() { :; }"', 'export B="$(helper)b"', 'export C=3'];
  liveIn(box, 'bash', { '.bashrc': `${lines.join('\n')}\n` });
  migrate(box);
  box.launch().quiet().has({ A: '1', B: undefined, C: '3' });
});

scenario('an entry that has to come after a tool keeps its place, reaches services, and is not copied twice', (box) => {
  liveIn(box, 'bash', { '.bashrc': 'eval "$(echo PATH=/tool:\\$PATH)"\nPATH=/mine:$PATH\n' });
  migrate(box);
  assert.match(waysIn(box)[2].PATH, /^\/mine:\/tool:(?!.*\/mine)/);
  assert.match(box.launch().variables.PATH, /^\/mine:/);
  assert.equal(migrate(box).id, null);
});

scenario('a login keeps its order in PATH, though a terminal inside it has the other one', (box) => {
  liveIn(box, 'bash', {
    '.profile': '. ~/.bashrc\nif [ -d / ]; then\n  PATH="/mine:$PATH"\nfi\n',
    '.bashrc': 'eval "$(echo PATH=/tool:\\$PATH)"\n',
  });
  const firsts = () => waysIn(box).map(({ PATH }) => PATH.match(/\/(mine|tool)\b/)[0]);
  assert.deepEqual(firsts(), ['/mine', '/tool', '/tool']);
  migrate(box);
  assert.deepEqual(firsts(), ['/mine', '/tool', '/tool']);
  assert.match(box.launch().variables.PATH, /^\/mine:/);
});

test('the words of any other value keep their order too', () => {
  const look = (login, terminal) => ({
    ways: new Map(Object.entries({ login: { FLAGS: login }, terminal: { FLAGS: terminal } })),
    errors: new Map(),
  });
  const objections = (terminal) =>
    compare({ before: look('-a -b', terminal), bare: {}, alsoHad: {} }, look('-a -b', '-a -b')).length;
  assert.deepEqual(['-a -b -b', '-b -a -b'].map(objections), [0, 1]);
});

scenario('a value that differs at each start is no reason to take a move back', (box) => {
  liveIn(box, 'bash', { '.bashrc': 'eval "export KEY=$RANDOM$RANDOM PATH=/run/$$:\\$PATH"\nexport A=1\n' });
  migrate(box);
  box.launch().has({ A: '1' });
});

scenario('set wins over code that has moved into the script', (box) => {
  liveIn(box, 'bash', { '.bashrc': '[ -d / ] && export EDITOR=nano GOPATH=/go\n' });
  migrate(box);
  box.cli('set', 'EDITOR=vi', 'GOPATH=/other').exits(0);
  box.launch().has({ EDITOR: 'vi', GOPATH: '/other' });
});

scenario("a file of variables is watched, a tool's is left, and the user's own is edited through its link", (box) => {
  const files = {
    '.cargo/env': 'export A=1\n',
    '.nvm/nvm.sh': 'nvm() { :; }\nexport B=1\n',
    'dotfiles/more': 'alias l=ls\nexport C=1\n',
  };
  liveIn(box, 'bash', { ...files, '.bashrc': '. ~/.cargo/env\n. ~/.nvm/nvm.sh\n. ~/.more\n' });
  box.link('.more', 'dotfiles/more');
  migrate(box);
  assert.deepEqual(
    Object.keys(files).map((path) => box.read(path)),
    [files['.cargo/env'], files['.nvm/nvm.sh'], 'alias l=ls\n'],
  );
  assert.equal(readlinkSync(box.path('.more')), 'dotfiles/more');
  assert.equal(own(box, SCRIPT).trim(), '# envshim: watch=~/.cargo/env\n. ~/.cargo/env');
});

scenario('a private value stays private, and is not shown', (box) => {
  liveIn(box, 'bash', { '.bashrc': '. ~/.work\n' });
  box.write('.work', 'alias l=ls\nexport LOGIN_AT=dummy-3141\n', 0o600);
  box.envFile('B=1\n');
  assert.doesNotMatch(box.cli('migrate', '--yes').exits(0).out, /dummy-3141/);
  assert.match(box.read('.config/envshim.local'), /LOGIN_AT=dummy-3141/);
  assert.equal(statSync(box.path('.config/envshim.local')).mode & 0o77, 0);
});

scenario('environment.d is copied from and left while nothing reaches services', (box) => {
  liveIn(box, 'bash', { '.config/environment.d/a.conf': 'A=${HOME}/a\n' });
  assert.deepEqual(
    migrate(box).variables.map(({ result }) => result),
    ['copied'],
  );
  assert.equal(box.read('.config/environment.d/a.conf'), 'A=${HOME}/a\n');
  box.launch().has({ A: box.path('a') });
});

scenario('a file that cannot be parsed or written is left, and named', (box) => {
  liveIn(box, 'bash', { '.bashrc': '. ~/.broken\n. ~/.fixed\nexport C=1\n', '.broken': 'export A=1\nif then\n' });
  box.write('.fixed', 'alias l=ls\nexport B=1\n', 0o444);
  box
    .cli('migrate', '--yes')
    .exits(0)
    .says(/~\/\.broken: line 2 cannot be parsed/, /~\/\.fixed: it is read-only/);
  box.launch().has({ A: undefined, B: undefined, C: '1' });
});

scenario('a file that hangs costs the time limit, and nothing changes', (box) => {
  liveIn(box, 'bash', { '.bashrc': 'export A=1\nsleep 300\n' });
  box
    .cli('migrate', '--yes', { ENVSHIM_TIMEOUT: '1s' })
    .exits(1)
    .warns(/within 1s, at .*\.bashrc:2, so nothing was changed/);
  assert.equal(box.read('.bashrc'), 'export A=1\nsleep 300\n');
});

scenario('what only the real home shows takes the whole run back', (box) => {
  const text = 'export A=1\neval "[ -L ~/plain ] || grep -q ^export.A ~/.bashrc || export B=new"\n';
  liveIn(box, 'bash', { '.bashrc': text, plain: '' });
  box
    .cli('migrate', '--yes')
    .exits(1)
    .warns(/another B, so every change was taken back/);
  assert.deepEqual([box.read('.bashrc'), box.exists(ENV)], [text, false]);
});

for (const fault of ['signal=KILL', 'error=ENOSPC'])
  scenario(
    `with ${fault} at any rename, the home ends up as before`,
    async (box) => {
      const files = { '.profile': 'export A=1\n. ~/.bashrc\n', '.bashrc': 'export B=$(echo b)\n' };
      liveIn(box, 'bash', files);
      const isAsBefore = () =>
        Object.entries(files).every(([path, text]) => box.read(path) === text) &&
        !box.exists(ENV) &&
        !box.exists(SCRIPT);
      let step = 1;
      for (; step < 60; step += 2) {
        const inject = ['strace', '-o', '/dev/null', '-e', `inject=rename:${fault}:when=${step}`];
        if (box.run([...inject, box.envshim, 'migrate', '--yes']).status === 0) break;
        await until(isAsBefore);
      }
      assert.ok(step > 5);
      box.launch().has({ A: '1', B: 'b' });
    },
    { requires: ['strace'] },
  );

scenario('a function that is given the name to set moves with its calls', (box) => {
  liveIn(box, 'bash', { '.bashrc': 'put() { eval "export $1=$2"; }\nput A 1\n' });
  migrate(box);
  box.launch().has({ A: '1' });
});

scenario(
  "fish's own paths reach programs, stored or set, and whether or not the folders exist",
  (box) => {
    liveIn(box, 'fish', {
      [RC.fish]:
        'set -g fish_user_paths /absent $fish_user_paths\necho "set -p PATH /tool" | source\nset -p PATH /last\n',
      '.config/fish/fish_variables': `# VERSION: 3.0\nSETUVAR fish_user_paths:/one\\x1e${box.env.HOME}/two\n`,
    });
    migrate(box);
    const entries = box.launch().variables.PATH.split(':');
    for (const entry of ['/absent', '/one', `${box.env.HOME}/two`]) assert.ok(entries.includes(entry), entry);
  },
  { requires: ['fish'] },
);

const SOURCING = [
  ['bash', 'for file in ~/.{absent,mine}; do [ -r "$file" ] && . "$file"; done', '1'],
  ['bash', '. "$(echo ~/.mine)"', '1'],
  ['bash', 'case $(uname -s) in Linux) . ~/.mine ;; esac', '1'],
  ['bash', 'case $OSTYPE in darwin*) . ~/.mine ;; esac', undefined],
  ['bash', '[ -z "$SSH_TTY" ] && . ~/.mine', undefined],
  ['zsh', "emulate sh -c '. ~/.mine'", '1'],
];

for (const [shell, line, value] of SOURCING)
  scenario(
    `${shell} ${value ? 'follows' : 'does not follow'} ${line}`,
    (box) => {
      liveIn(box, shell, { [RC[shell]]: `${line}\n`, '.mine': 'alias l=ls\nexport A=1\n' });
      migrate(box);
      box.launch().has({ A: value });
    },
    { requires: [shell] },
  );

scenario('where a startup file moves the XDG folders, the files go where a login looks', (box) => {
  const text = 'export XDG_CONFIG_HOME=~/cfg XDG_STATE_HOME=~/state A=1\n';
  liveIn(box, 'bash', { '.bashrc': text });
  const [, , terminal] = waysIn(box);
  const moved = { XDG_CONFIG_HOME: terminal.XDG_CONFIG_HOME, XDG_STATE_HOME: terminal.XDG_STATE_HOME };
  Object.assign(box.env, moved);
  migrate(box);
  assert.match(box.read(ENV), /^A=1$/m);
  assert.ok(!box.exists('cfg') && !box.exists('state'));
  box.cli('undo', '--yes').exits(0);
  assert.equal(box.read('.bashrc'), text);
});

scenario("the starter's examples go when code moves in", (box) => {
  liveIn(box, 'bash', { '.bashrc': '[ -d / ] && PATH=/moved:$PATH\n' });
  box.cli('setup', 'shell', '--yes').exits(0);
  migrate(box);
  assert.doesNotMatch(box.read(SCRIPT), /profile/);
});

scenario(
  "envshim's own lines are not listed as a tool's",
  (box) => {
    liveIn(box, 'fish', { [RC.fish]: 'set -gx A 1\n' });
    box.cli('setup', 'shell', '--yes').exits(0);
    const { variables } = JSON.parse(box.cli('migrate', '--dry-run', '--json').exits(0).out);
    assert.deepEqual(
      variables.map(({ name }) => name),
      ['A'],
    );
  },
  { requires: ['fish'] },
);

for (const shell of ['bash', 'zsh'])
  scenario(
    `${shell}: lines above and below mise move, whatever it notes for itself`,
    (box) => {
      const lines = [
        `export PATH=$HOME/npm:${dirname(program('mise'))}:$PATH`,
        'export EDITOR=vim',
        `eval "$(mise activate ${shell})"`,
        'export PATH=$HOME/deno:$PATH',
      ];
      liveIn(box, shell, { [RC[shell]]: `${lines.join('\n')}\n` });
      box.run(['unshare', '-rn', box.envshim, 'migrate', '--yes']).exits(0);
      const { PATH, EDITOR } = box.launch().variables;
      assert.equal(EDITOR, 'vim');
      assert.match(PATH, /\/deno:.*\/npm:/);
    },
    { requires: [shell, 'mise', 'a network namespace'] },
  );

const FINDING_FILES = [
  ['zsh', '.zshenv', 'export ZDOTDIR="$BASE/zsh"', 'dotfiles/base/zsh/.zshrc'],
  ['bash', '.bashrc', '. "$BASE/more"', 'dotfiles/base/more'],
];

for (const [shell, first, line, found] of FINDING_FILES)
  scenario(
    `${shell} still finds its files through ${line} when envshim is off`,
    (box) => {
      const text = `export TOP="$HOME/dotfiles"\nexport BASE="$TOP/base"\n${line}\n`;
      liveIn(box, shell, { [first]: `export A=1\n${text}`, [found]: 'alias l=ls\nexport HISTSIZE=77\n' });
      migrate(box);
      assert.equal(own(box, first), text);
      box.launch().has({ A: '1', BASE: box.path('dotfiles/base') });
      assert.equal(migrate(box).id, null);
      box.env.ENVSHIM_DISABLE = '1';
      assert.equal(waysIn(box)[2].HISTSIZE, '77');
    },
    { requires: [shell] },
  );

for (const [shell, text] of [
  ['bash', 'export API_TOKEN=dummy-3141 SSH_KEY=~/.ssh/id\nexport NPM_TOKEN=$(echo x)\n'],
  ['fish', 'set -gx API_TOKEN dummy-3141\nset -gx NPM_TOKEN (echo x)\n'],
])
  scenario(
    `${shell}: a secret from a readable file is named, with a command that makes it local`,
    (box) => {
      liveIn(box, shell, { [RC[shell]]: text });
      const { out } = box.cli('migrate', '--yes').exits(0);
      assert.deepEqual(out.match(/\w+(?= looks secret)/g), ['API_TOKEN']);
      assert.doesNotMatch(out, /dummy-3141/);
      const env = { PATH: `${dirname(box.envshim)}:${box.env.PATH}` };
      box.run([box.env.SHELL, '-c', /run: (envshim set --local.*)/.exec(out)[1]], { env }).exits(0);
      assert.doesNotMatch(box.read(ENV), /API_TOKEN/);
      assert.match(box.read('.config/envshim.local'), /^API_TOKEN=dummy-3141$/m);
    },
    { requires: [shell] },
  );

scenario('what is left is listed with its code, its line before and after, and what to do', (box) => {
  const tool = 'eval "$(echo TOOL=1)"';
  liveIn(box, 'bash', {
    '.profile': 'export EDITOR=vi\n',
    '.bashrc': `export A=1\nexport B=1\nexport C=1\n${tool}\n${'alias l=ls\n'.repeat(9)}export D=1\nexport EDITOR=ed\n`,
  });
  const { out } = box.cli('migrate', '--yes').exits(0);
  const now = (line) => box.read('.bashrc').split('\n').indexOf(line) + 1;
  assert.ok(out.includes(`~/.bashrc:4 (${now(tool)} afterwards)  ${tool}`), out);
  assert.ok(out.includes(`~/.bashrc:15 (${now('export EDITOR=ed')} afterwards); delete one, and run this again`), out);
});

scenario(
  'it says before and after that an open fish loses the universal variables',
  (box) => {
    liveIn(box, 'fish', { '.config/fish/fish_variables': '# VERSION: 3.0\nSETUVAR --export A:1\n' });
    box
      .cli('migrate', '--yes')
      .exits(0)
      .says(/every open fish.*Moved 1 variable.*every open fish/s);
  },
  { requires: ['fish'] },
);
