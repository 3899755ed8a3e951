// What doctor and edit both make of a load.

import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { ROOT } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';

const BOURNE_SHELLS = ['dash', 'bash', 'zsh', 'busybox ash', 'ksh', 'mksh'];
const firstLine = (shell) => `#!/usr/bin/env ${shell}`;
const exporting = (body, shell = 'dash') => `${firstLine(shell)}\n# envshim: exports once\n${body}\n`;
const requiring = (shell) => ({ requires: [shell.split(' ')[0]] });

function alarms(box, env = {}) {
  return box
    .cli('doctor', '--json', env)
    .json.checks.filter(({ name, status }) => status !== 'ok' && ['script', 'values', 'repeats'].includes(name))
    .map(({ message, remedy }) => `${message} (${remedy})`);
}

function editTo(box, text, which = 'script') {
  box.write('wanted', text);
  return box.cli('edit', which, { EDITOR: 'cp ~/wanted' });
}

function assertPasses(box, text, which = 'script') {
  editTo(box, text, which).exits(0);
  assert.deepEqual(alarms(box), []);
}

/** A slip, what is said of it, and the file once the remedy is followed. */
const SLIPS = [
  ['source ~/more', /:3: source: not found .*bash/, exporting('source ~/more', 'bash')],
  ['[[ -d / ]] && export A=1', /:3: \[\[: not found .*bash/, exporting('[[ -d / ]] && export A=1', 'bash')],
  ['cd /nowhere; echo later >/dev/stderr', /:3: cd: can't cd/, exporting('cd /')],
  ['export PATH="$HOME/bin:$PAHT"', /:3: the system's programs/, exporting('export PATH="$HOME/bin:$PATH"')],
  [
    'export PATH="~/bin:$PATH"\nPATH=$PATH:/x',
    /:3: PATH holds a literal ~/,
    exporting('export PATH="$HOME/bin:$PATH"'),
  ],
  ['export A_PATH=/x:$A_PATH', /:3: A_PATH gets an empty entry/, exporting('export A_PATH=/x${A_PATH:+:$A_PATH}')],
  ['export S=/run/user/$UID/s', /:3: S is built from UID.*id -u/, exporting('export S=/run/user/$(id -u)/s')],
  ['top=$TYPO/go\nexport G=$top/bin', /:3: top is built from TYPO/, exporting('top=${TYPO:-/x}/go\nexport G=$top/bin')],
  ['PAGER2=less # PAGER2', /:3: PAGER2 is set, but never exported/, exporting('export PAGER2=less')],
  ['export T=$(cat ~/.tok)', /:3: T is empty, because cat/, exporting('export T=$(cat ~/more); echo "note: hi" >&2')],
  ["export PATH='$HOME/bin':$PATH", /:3: PATH holds a literal \$HOME/, exporting('export PATH="$HOME/bin":$PATH')],
  ['export K="~/.kube/config"', /:3: K holds a literal ~/, exporting('export K="$HOME/.kube/config"')],
  ['export VISUAL=code wait', /:3: the value of VISUAL ends/, exporting('b=1; export VISUAL="code wait" b')],
  [
    '# envshim: watch=~/mroe',
    /:3: the watched file ~.mroe .*~.more/,
    exporting('# envshim: watch=~/more watch=~/later'),
  ],
  ['# set -a\nPAGER2=less', /:4: PAGER2 is set, but never exported/, exporting('set -a\nPAGER2=less')],
  ['export K="~/k"\n: "K=~/j"; K=~/i true', /:3: K holds a literal ~/, exporting('export K=~/k')],
  ['export GPG_TTY=$(tty)', /:3: GPG_TTY is "not a tty"/, exporting('')],
];

for (const [body, finding, mended] of SLIPS)
  scenario(`edit and doctor object to ${JSON.stringify(body)} until it is mended`, (box) => {
    box.write('more', '');
    const { err } = editTo(box, exporting(body)).exits(1);
    assert.match(err, new RegExp(`the draft${finding.source}`));
    box.write(`${box.config}/script`, exporting(body));
    assert.match(alarms(box).join('\n'), new RegExp(`~/.config/envshim/script${finding.source}`));
    assertPasses(box, mended);
  });

for (const shell of [...BOURNE_SHELLS, 'fish'])
  scenario(
    `an error of ${shell} is named with its file and line, and a message is none`,
    (box) => {
      box.write('more', '\nexprot B\n');
      const source = ['dash', 'busybox ash'].includes(shell) ? '.' : 'source';
      box.write(`${box.config}/script`, exporting(`exprot A\n${source} ~/more`, shell));
      const found = alarms(box).join('\n');
      assert.match(found, /envshim\/script:3: .*exprot/);
      assert.match(found, /~\/more:2: .*exprot/);
      assertPasses(box, exporting('echo "note: line 3: nvm not found" >&2; echo "12:30: error: hello" >&2', shell));
    },
    requiring(shell),
  );

scenario('what only looks like a slip passes', (box) => {
  box.write('more', 'export FROM=$setting\nlent=/x\n');
  const body = `
export A="\${U:-d}" B="\${V-}/x" C='$W' D=\\$W MANPATH=/m:$MANPATH CFLAGS="$CFLAGS -O2"
[ -n "$T" ] && export E=$T/x
export F=$XDG_RUNTIME_DIR/x G=$RANDOM H=$HOSTNAME/x I=$(echo $NOBODY x)
if false; then export J=$NEVER/x; fi
for part in a b; do export K=$part; done
setting=1; . ~/more; export L=$lent
IFS=: ; PATH=$PATH:/opt/bin; TZ=UTC date >/dev/null
cat >/dev/null <<END
M=1
END
export N="one
O=two"
list=~/more; while read -r _; do :; done < "$list"
most=2; for ((i = 0; i < most; i++)); do :; done
(
  cd ~
  umask 077
)
(umask 077; : > ~/private)`;
  assertPasses(box, exporting(body, 'bash'));
  assertPasses(box, exporting('set -a\nP=1'));
  assertPasses(box, 'A=$XDG_RUNTIME_DIR/x\nMANPATH=/m:$MANPATH\nCFLAGS="$CFLAGS -O2"\nB=${U:-d}\n', 'env');
});

scenario('a slip in what the script prints is named with its line', (box) => {
  box.write(`${box.config}/script`, '#!/bin/sh\nprintenv\necho "A=$TYPO/a"\ncat <<END\nB=1\nC=$OTHER/c\nEND\n');
  assert.match(alarms(box).join('\n'), /:3: A is built from TYPO.*\n.*:6: C is built from OTHER/);
});

scenario('a sourced file that cannot be read costs one note', (box) => {
  box.write('more', 'binary data\0\0\0');
  box.write(`${box.config}/script`, exporting('false && . ~/more\nexport A=$TYPO/a'));
  const { out } = box.cli('doctor');
  assert.equal(out.match(/~.more is not checked in full: not a text file/g).length, 1);
  assert.match(out, /A is built from TYPO/);
});

scenario('edit judges the draft alone, and does not claim to go on', (box) => {
  box.write(`${box.config}/script`, exporting('exprot A=1'));
  editTo(box, 'A=1\n', 'env').exits(0);
  const { err } = editTo(box, "A=$TYPO/x\nGOPATH='~/go'\nnot a line\n", 'env').exits(1);
  for (const finding of [/draft:1: TYPO is not set/, /draft:2: GOPATH holds a literal ~/, /draft:3: /])
    assert.match(err, finding);
  assert.doesNotMatch(err, /going on|exprot/);
  box.envFile('PATH=$PAHT\n');
  editTo(box, exporting('export A=$(uname)')).exits(0);
});

scenario('the verdict is the same inside a loaded session', (box) => {
  box.script('# envshim: exports\nexport A_PATH=/x:$A_PATH B_PATH="~/b" S=/run/$UID/s', firstLine('dash'));
  const outside = alarms(box);
  assert.equal(outside.length, 4);
  assert.deepEqual(alarms(box, box.launch().variables), outside);
});

scenario('a background job outlives doctor, and can write to stderr', (box) => {
  box.run(['mkfifo', 'go', 'done']).exits(0);
  const job = 'read _ < ~/go; head -c 300000 /dev/zero >&2; echo $? > ~/done';
  box.write(`${box.config}/script`, exporting(`(${job}) >/dev/null &`));
  assert.deepEqual(alarms(box), []);
  // Each of doctor's runs of the script has started one.
  assert.match(box.bash('echo > go; cat done').out, /^(0\n)+$/);
});

const RECIPES = [...readFileSync(`${ROOT}/docs/recipes.md`, 'utf8').matchAll(/```sh title=\S+\n(#!.*?)```/gs)].map(
  ([, text]) => text,
);

for (const shell of BOURNE_SHELLS)
  scenario(
    `the starter script and each recipe pass under ${shell}, with the system's skeleton files`,
    (box) => {
      box.write('.profile', '');
      box.write('.bashrc', '');
      if (existsSync('/etc/skel')) cpSync('/etc/skel', box.home, { recursive: true });
      box.write('.nvm/nvm.sh', 'export NVM_BIN=$NVM_DIR/bin');
      box.write('.local/bin/tool', '');
      box.program('ssh-agent', '/usr/bin/ssh-agent "$@" | tee -a ~/agents');
      box.atEnd(() => {
        const started = box.exists('agents') ? box.read('agents') : '';
        for (const [, pid] of started.matchAll(/SSH_AGENT_PID=(\d+)/g)) box.run(['sh', '-c', `kill ${pid}`]);
      });
      const scripts = [readFileSync(`${ROOT}/assets/script`, 'utf8'), ...RECIPES]
        .filter((text) => text.startsWith('#!/bin/sh') || (shell === 'bash' && text.startsWith('#!/bin/bash')))
        .map((text) => text.replace(/^#!\/bin\/sh.*/, firstLine(shell)));
      for (const text of scripts) assertPasses(box, text);
      box.cli('setup', 'shell', '--yes', { SHELL: '/bin/bash' }).exits(0);
      assertPasses(box, exporting('. ~/.profile', shell));
    },
    { requires: [...requiring(shell).requires, 'ssh-agent'] },
  );

scenario('a $ in a secret is reported without a piece of it, and $UID is sent to the script', (box) => {
  box.envFile('DB_PASSWORD="Xy7$kLm9secret"\nS=/run/$UID/s');
  box.write(`${box.config}/script`, exporting('export API_TOKEN="Xy7$kLm9other"'));
  const found = alarms(box).join('\n');
  assert.doesNotMatch(found, /kLm9|Xy7|UID:-/);
  for (const finding of [/DB_PASSWORD.*single quotes/, /API_TOKEN.*single quotes/, /script.*\$\(id -u\)/])
    assert.match(found, finding);
});

scenario(
  'fish_add_path is a slip where it does nothing',
  (box) => {
    const bare = (body) => exporting(body, '-S fish --no-config');
    assert.match(editTo(box, bare('fish_add_path ~')).exits(1).err, /:3: fish_add_path does not change PATH/);
    box.write(`${box.config}/script`, bare('fish_add_path -g ~'));
    assert.match(alarms(box).join('\n'), /script:3: fish_add_path .*--path/);
    assertPasses(box, bare('fish_add_path --path ~'));
    assertPasses(box, exporting('fish_add_path -g ~', 'fish'));
  },
  requiring('fish'),
);
