import assert from 'node:assert/strict';
import { once } from 'node:events';
import { chmodSync, readFileSync, readlinkSync, rmSync, statSync } from 'node:fs';
import { forAll, value, variablesOf } from '../support/arbitraries.ts';
import { onPrivateBus } from '../support/bus.ts';
import { savedForms } from '../support/samples.ts';
import { onBothLaunchers, scenario } from '../support/sandbox.ts';
import { Terminal } from '../support/terminal.ts';

const ENV = '.config/envshim/env';

scenario('a new env file is private and says once', (box) => {
  box.cli('unset', 'A').exits(0);
  box
    .cli('set', 'A=1', '--dry-run')
    .exits(0)
    .says(/Would set A/);
  assert.ok(!box.exists(ENV));
  box
    .cli('set', 'A=1', 'B=')
    .exits(0)
    .quiet()
    .says(/Set A, B in/);
  assert.equal(box.read(ENV), '# envshim: once\nA=1\nB=\n');
  assert.equal(statSync(box.path(ENV)).mode & 0o777, 0o600);
  box
    .cli('set', 'A=1')
    .exits(0)
    .says(/Nothing to change for A/);
});

onBothLaunchers('a launch gives exactly the value that was typed, and the comments stay', (box) => {
  const arguments_ = 'mapfile -d "" words < words; envshim set "${words[@]}"';
  box.envFile('V0=old # first\nexport V1="two\nlines" # second\n');
  forAll(
    variablesOf(value).filter(({ size }) => size > 0),
    (variables) => {
      const words = [...variables].map(([name, each]) => `${name}=${each}`);
      box.write('words', Buffer.from(`${words.join('\0')}\0`, 'latin1'));
      box.bash(arguments_).exits(0);
      const given = box.launch().quiet().bytes.split('\0');
      assert.deepEqual(
        words.filter((word) => !given.includes(word)),
        [],
      );
      assert.match(box.read(ENV), /^V0=.* # first\nexport V1=.* # second\n/s);
    },
    12,
  );
});

scenario('comments, order and export stay, also around values of several lines', (box) => {
  box.envFile('# top\n  export A = "x # y"  # why\nB=\'one\nC=inside\' # b\n\nC=#fff\nD=1 # d\nE="e"# e\n');
  box.cli('set', 'A=a', 'B=b', 'C=c', 'E=').exits(0);
  box
    .cli('unset', 'D')
    .exits(0)
    .says(/Removed D/);
  assert.equal(box.read(ENV), '# top\n  export A=a  # why\nB=b # b\n\nC=c\n# d\nE= # e\n');
});

scenario('of repeated lines, only those stay that another variable is built from', (box) => {
  box.envFile('A=1\nB=$A\nA=2\nA=$A:3\nC=1\nC=2\n');
  box.cli('set', 'A=4').exits(0);
  box.cli('unset', 'C').exits(0);
  assert.equal(box.read(ENV), 'A=1\nB=$A\nA=4\n');
});

scenario('the link, the mode, the encoding and the line ends stay', (box) => {
  const forms = (text) => ({
    ...savedForms(text),
    'no last newline': text,
    CR: text.replaceAll('\n', '\r'),
    mixed: text.replace('# b\n', '# b\r\n'),
    'UTF-16 with no mark': Buffer.from(text, 'utf16le'),
  });
  box.link(ENV, box.path('dotfiles/env'));
  for (const [form, content] of Object.entries(forms('# é\nA=1\n# b\n'))) {
    box.write('dotfiles/env', form === 'no last newline' ? content.trimEnd() : content, 0o640);
    box.cli('set', 'A=€', 'C=3').exits(0);
    const wanted = forms('# é\nA="€"\n# b\nC=3\n')[form];
    assert.deepEqual(readFileSync(box.path(ENV)), Buffer.from(wanted), form);
  }
  assert.equal(readlinkSync(box.path(ENV)), box.path('dotfiles/env'));
  assert.equal(statSync(box.path(ENV)).mode & 0o777, 0o640);
});

scenario('commands at the same moment lose nothing', async (box) => {
  const names = [...'ABCDEF'];
  await Promise.all(names.map((name) => once(box.start([box.envshim, 'set', `${name}=1`]), 'exit')));
  box.launch().has(Object.fromEntries(names.map((name) => [name, '1'])));
});

scenario('an entry is added once, with no empty neighbour, and defaults stay', (box) => {
  box.envFile('OWN=~/bin:$OWN\n');
  for (const _ of [1, 2]) {
    box.cli('set', '--prepend', 'L=/a:/b $c', 'XDG_CONFIG_DIRS=/x', 'MANPATH=/m', `OWN=${box.home}/bin`).exits(0);
    box.cli('set', '--append', 'L=/z', 'XDG_DATA_DIRS=/d').exits(0);
  }
  box
    .launch({ XDG_DATA_DIRS: undefined, OWN: '/o' })
    .quiet()
    .has({
      L: '/a:/b $c:/z',
      XDG_CONFIG_DIRS: '/x:/etc/xdg',
      XDG_DATA_DIRS: '/usr/local/share:/usr/share:/d',
      MANPATH: '/m:',
      OWN: `${box.home}/bin:/o`,
    });
  box.launch({ L: '/l', MANPATH: '/n' }).has({ L: '/a:/b $c:/l:/z', MANPATH: '/m:/n' });
});

scenario('an entry can change sides, and be taken back alone or with the others', (box) => {
  box.cli('set', '--prepend', 'L=/a:/b:/c').exits(0);
  box.cli('set', '--append', 'L=/a').exits(0);
  box.cli('unset', 'L=/b').exits(0);
  box.launch({ L: '/l' }).has({ L: '/c:/l:/a' });
  box.cli('unset', 'L').exits(0);
  assert.equal(box.read(ENV), '# envshim: once\n');
});

scenario('wrong usage exits 2 and changes nothing', (box) => {
  box.envFile('A=1\n');
  const mistakes = [
    [['set', 'B=1', 'no name=1'], /"no name" is not a variable's name/],
    [['set', '=1'], /not a variable's name/],
    [['set', 'B', '1'], /B has no value/],
    [['set', 'B'], /B has no value/],
    [['set', 'PWD=/'], /reserved/],
    [['unset', 'A', 'ENVSHIM_LOADED'], /reserved/],
    [['unset', 'A=1'], /has not added that entry/],
    [['set', '--prepend', 'L=/a:'], /empty entry/],
    [['set', '--prepend', 'a.b=/a'], /cannot build on a\.b/],
    [['set', '--prepend', '--append', 'L=/a'], /exclude each other/],
  ];
  for (const [args, message] of mistakes)
    box
      .cli(...args)
      .exits(2)
      .warns(message);
  assert.equal(box.read(ENV), 'A=1\n');
});

scenario('a PATH without the system’s programs is refused, and a literal ~ is pointed out', (box) => {
  box
    .cli('set', 'PATH=/x')
    .exits(1)
    .warns(/lacks the system's programs.*--prepend/);
  assert.ok(!box.exists(ENV));
  box.cli('set', 'PATH=/x:/usr/bin:/bin').exits(0).quiet();
  box
    .cli('set', 'A=~/x')
    .exits(0)
    .warns(/A holds a literal ~/);
  box.launch().has({ A: '~/x' });
});

scenario('a stray quote that would take in the new line is refused', (box) => {
  box.envFile('A="open\n');
  box
    .cli('set', 'B= #x')
    .exits(1)
    .warns(/never closes/);
  assert.equal(box.read(ENV), 'A="open\n');
});

scenario(
  'a read-only file is refused',
  (box) => {
    chmodSync(box.envFile('A=1\n'), 0o444);
    box
      .cli('set', 'A=2')
      .exits(1)
      .warns(/read-only/);
  },
  { ordinary: true },
);

scenario('a secret is never shown, and a file that others may read is pointed out', (box) => {
  box.envFile('');
  for (const flags of [['--dry-run'], ['--json'], []]) {
    const { out, err } = box
      .cli('set', 'API_TOKEN=hunter2', ...flags)
      .exits(0)
      .warns(/looks secret.*chmod 600/);
    assert.doesNotMatch(out + err, /hunter2/);
  }
  chmodSync(box.path(ENV), 0o600);
  box.cli('set', 'API_TOKEN=other').exits(0).quiet();
});

scenario('a real load tells whether the script overrides a name', (box) => {
  box.write('more', 'export A=theirs');
  box.script('# envshim: exports\n. ~/more\nexport B="${B:-default}" L="/s:$L"\nfalse && export C=never');
  box
    .cli('set', 'A=mine', '--dry-run')
    .exits(0)
    .warns(/script overrides A/);
  box.cli('set', 'B=mine', '--dry-run').exits(0).quiet();
  const { variables } = box.cli('set', 'A=mine', 'B=mine', 'C=mine', '--json', { A: 'theirs' }).exits(0).json;
  assert.deepEqual(
    variables.map(({ overridden }) => overridden),
    [true, false, false],
  );
  box.cli('set', '--append', 'L=/a').exits(0).quiet();
});

scenario('unset says where else a name comes from', (box) => {
  box.script('# envshim: exports once\nexport A=1');
  box
    .bash('envshim run envshim unset A')
    .exits(0)
    .warns(/script sets A/);
  box
    .cli('unset', 'A')
    .exits(0)
    .warns(/script sets A/);
  box
    .cli('unset', 'B', { B: '1' })
    .exits(0)
    .warns(/envshim why B/);
  box
    .cli('unset', 'C')
    .exits(0)
    .quiet()
    .says(/Nothing to change for C/);
});

scenario('a script that calls set is not loaded from inside itself', (box) => {
  box.script('echo >> ~/runs; envshim set A=1 >/dev/null');
  box.launch().exits(0);
  assert.equal(box.runs, 1);
  assert.match(box.read(ENV), /^A=1$/m);
});

scenario('saving says what the change reaches, or else that setup comes next', (box) => {
  const bash = { SHELL: '/bin/bash' };
  rmSync(box.path('shims/app'));
  const { out } = box.cli('set', 'A=1', bash).says(/next step is "envshim setup"/);
  assert.doesNotMatch(out, /reaches/);
  assert.match(box.bash('envshim run envshim set B=1').exits(0).out, /^Set B in \S+\s(?!.*setup)/s);
  box.shim('app');
  box.cli('set', 'B=2', bash).says(/reaches what you start through a shim/);
  rmSync(box.path('shims/app'));
  box.cli('setup', 'shell', '--yes', bash).exits(0);
  const hooked = box.cli('set', 'A=2', bash).says(/^Set A in .* at their next prompt\.\n$/);
  assert.doesNotMatch(hooked.out, /setup|shims|services/);
  box.shim('app');
  box.cli('unset', 'A', bash).says(/at their next prompt\.\n$/);
  assert.equal(box.cli('set', 'A=3', '--dry-run', '--json', bash).json.reach, null);
});

scenario('a new env file’s once is pointed out if the script has none', (box) => {
  box.script('echo B=1');
  box.cli('set', 'A=1').says(/nested launches now skip the script/);
  assert.doesNotMatch(box.cli('set', 'A=2').out, /once/);
});

scenario('inside a loaded session, set and unset replace what the login gave', (box) => {
  box.cli('set', 'A=1', 'B=1').exits(0);
  box.cli('set', '--prepend', 'PATH=/a').exits(0);
  const session = box.launch().variables;
  box.cli('set', '--prepend', 'PATH=/a', 'PATH=/b', session).exits(0).quiet();
  box.cli('set', 'A=2', session).exits(0).quiet();
  box.cli('unset', 'B', 'PATH=/a', session).exits(0).quiet();
  box.launch(session).has({ A: '2', B: undefined, PATH: `/b:${box.env.PATH}` });
});

scenario('a script that prints the whole environment is not blamed for what it inherits', (box) => {
  box.envFile('A=1\nB=1\n');
  box.script('printenv');
  const session = box.launch({ C: '1' }).variables;
  box.cli('unset', 'A', session).exits(0).quiet();
  box.cli('set', 'B=2', 'C=2', session).exits(0).quiet();
  box
    .cli('unset', 'D', { D: '1' })
    .exits(0)
    .warns(/present environment/);
});

scenario(
  'set, edit and import reach a service that the bus starts afterwards',
  (box) => {
    box.write('more.env', 'C=3');
    box.program('append', 'echo B=2 >> "$1"');
    const saving = { A: "envshim set 'A=a$b'", B: 'envshim edit env', C: 'envshim import more.env' };
    for (const [name, command] of Object.entries(saving)) {
      onPrivateBus(box, `${command} > said && service`, { EDITOR: 'append' }).has({
        [name]: { A: 'a$b', B: '2', C: '3' }[name],
      });
      assert.match(box.read('said'), /It reaches new D-Bus services/);
    }
    onPrivateBus(box, 'envshim set D=4 && envshim unset D').warns(
      /D-Bus cannot unset, so the services .* keep the old D/,
    );
  },
  { requires: ['dbus-run-session'] },
);

scenario(
  'a script that fails is told of once, and services are not said to have the change',
  (box) => {
    box.script('exit 3');
    assert.doesNotMatch(
      onPrivateBus(box, 'envshim set A=1')
        .exits(0)
        .warns(/status 3/).out,
      /services/,
    );
  },
  { requires: ['dbus-run-session'] },
);

scenario('the report tells of a move, and of another value in this shell', (box) => {
  box.cli('set', '--prepend', 'L=/a', { L: '/a' }).quiet();
  box.launch({ L: '/a' }).has({ L: '/a' });
  box
    .cli('set', '--append', 'L=/a')
    .quiet()
    .says(/Moved that to the other end of L/);
  box.cli('set', 'B=1').exits(0);
  box.cli('set', 'B=1', { B: '2' }).warns(/this shell has another value for B/);
});

scenario('shells are not promised a read-only name, or anything while the script fails', (box) => {
  const bash = { SHELL: '/bin/bash' };
  box.cli('setup', 'shell', '--yes', bash).exits(0);
  assert.doesNotMatch(box.cli('set', 'UID=5', bash).warns(/bash holds UID read-only/).out, /next prompt/);
  box.cli('unset', 'UID', bash).quiet();
  box.script('exit 1');
  const { out, err } = box.cli('set', 'A=1', bash);
  assert.doesNotMatch(out, /next prompt|setup/);
  assert.match(err, /open shells keep their last good values/);
});

scenario('unset says that a line which cannot be read stays, and does not blame a script for it', (box) => {
  box.envFile('D=1\n');
  const session = box.launch().variables;
  box.envFile('D="oops\n');
  const { err } = box.cli('unset', 'D', session).exits(0);
  assert.match(err, /a line for D cannot be read, and so stays .*envshim edit env/);
  assert.doesNotMatch(err, /script/);
});

scenario('set points out a $HOME that the shell has left unexpanded', (box) => {
  box.cli('set', '--prepend', 'PATH=$HOME/bin').warns(/PATH holds a literal \$HOME/);
});

scenario('unset and set name a line that is built from the variable and does not get it', (box) => {
  box.envFile('GO=~/go\nBIN=$GO/bin\nSAFE=${GO:-x}');
  box.cli('set', 'GO=/go').exits(0).quiet();
  box
    .cli('unset', 'GO')
    .exits(0)
    .warns(/env:1: BIN is built from GO, which is not set/);
  box
    .cli('set', 'GO=/go')
    .exits(0)
    .warns(/env:1: BIN is built from GO, .*move line 3 above it/);
  box.envFile('SAFE=${GO:-x}');
  box.cli('set', 'GO=/go').exits(0).quiet();
});

scenario('set refuses what unset could not undo, and remarks on what is hardly meant', (box) => {
  for (const name of ['HOME', 'ENVSHIM_CONFIG', 'ENVSHIM_DISABLE'])
    box
      .cli('set', `${name}=/x`)
      .exits(1)
      .warns(/would cut your shells off/);
  assert.ok(!box.exists(`${box.config}/env`));
  box
    .cli('set', '--append', 'CFLAGS=-g')
    .exits(0)
    .warns(/joined with colons/);
  box
    .cli('set', '--prepend', 'PATH=bin')
    .exits(0)
    .warns(/relative entry/);
  box
    .cli('set', 'ZDOTDIR=/z', { SHELL: '/bin/zsh' })
    .exits(0)
    .warns(/nested zsh .*envshim setup shell/);
  box.cli('set', 'ZDOTDIR=/y', { SHELL: '/bin/bash' }).exits(0).quiet();
});

scenario('a slip gets the command that was meant', (box) => {
  box.envFile('EDITOR=vi\n');
  box
    .cli('set', 'A', '=', '1')
    .exits(2)
    .warns(/run: envshim set A=1\)/);
  box
    .cli('set', 'export', 'A=1')
    .exits(2)
    .warns(/run: envshim set A=1\)/);
  box
    .cli('list', 'EDITOR')
    .exits(2)
    .warns(/run: envshim get EDITOR\)/);
  box.cli('unset', 'EDTOR').warns(/run: envshim unset EDITOR\)/);
  assert.equal(box.read(ENV), 'EDITOR=vi\n');
});

scenario('unset takes back an entry whose line came from a profile', (box) => {
  box.envFile('L=$HOME/bin:$L\nL=$L:/b\nL=$L:/c\n');
  box.cli('unset', `L=${box.path('bin')}`, 'L=/b').exits(0);
  assert.equal(box.read(ENV), 'L=$L:/c\n');
});

scenario('a line that the script only reads is not said to be in the script', (box) => {
  box.write('.more', 'export A=1\n');
  box.script('# envshim: exports\n. ~/.more');
  box.cli('unset', 'A').warns(/~\/.more:1: .*\(change that line, which/);
  box.cli('set', 'A=2').warns(/~\/.more:1: .*\(change that line, which/);
});

scenario("at a prompt with the hook, set leaves the shell's message to the hook", async (box) => {
  box.write('.bashrc', "PS1='ready> '\n");
  box.cli('setup', 'shell', '--yes', { SHELL: '/bin/bash' }).exits(0);
  const terminal = new Terminal(box, 'bash');
  await terminal.answer(/ready> /, "echo 'if then' >> ~/.config/envshim/script; envshim set A=1\r");
  await terminal.answer(/Set A.*ready> /s, 'exit\r');
  await terminal.status;
  assert.equal(terminal.screen.match(/syntax error/gi)?.length, 1, terminal.screen);
});
