import assert from 'node:assert/strict';
import { appendFileSync, statSync } from 'node:fs';
import { hookLine, Prompt } from '../support/prompt.ts';
import { scenario } from '../support/sandbox.ts';
import { until } from '../support/terminal.ts';

const ENV = '.config/envshim/env';
const LOCAL = '.config/envshim.local';
const SHELLS = {
  bash: { rc: '.bashrc', line: 'export EDITOR=nano' },
  zsh: { rc: '.zshrc', line: 'export EDITOR=nano' },
  fish: { rc: '.config/fish/config.fish', line: 'set -gx EDITOR nano' },
};

const use = (box, shell) => Object.assign(box.env, { SHELL: box.bash(`command -v ${shell}`).out.trim() });
const isOneLine = ({ out, err }) => assert.match(out + err, /^.+\n$/);

for (const [shell, { rc, line }] of Object.entries(SHELLS)) {
  scenario(
    `${shell}: set and unset name a startup line only while it decides`,
    (box) => {
      use(box, shell);
      box.write(rc, `# mine\n${line}\n`);
      box
        .cli('set', 'EDITOR=ed')
        .exits(0)
        .warns(/:2 still decides EDITOR .*envshim setup shell/);
      box.cli('setup', 'shell', '--yes').exits(0);
      isOneLine(box.cli('set', 'EDITOR=vi').exits(0));
      const number = box.read(rc).split('\n').indexOf(line) + 1;
      box
        .cli('unset', 'EDITOR')
        .exits(0)
        .warns(new RegExp(`${rc}:${number} still decides EDITOR`));
    },
    { requires: [shell] },
  );

  scenario(
    `${shell}: a list and the home that the shell has filled in are stored as they were meant`,
    (box) => {
      delete box.env.XDG_DATA_DIRS;
      const typed = 'envshim set PATH=$HOME/a:$PATH:/b; envshim set "XDG_DATA_DIRS=$XDG_DATA_DIRS:/d" "GO=$HOME/my go"';
      box
        .run([shell, '-c', typed.replace('$PATH:', shell === 'fish' ? '$PATH:' : '${PATH}:')])
        .exits(0)
        .quiet();
      assert.ok(!box.read(ENV).includes(box.home));
      box.launch({ PATH: `/later:${box.env.PATH}` }).has({
        PATH: `${box.home}/a:/later:${box.env.PATH}:/b`,
        XDG_DATA_DIRS: '/usr/local/share:/usr/share:/d',
        GO: `${box.home}/my go`,
      });
    },
    { requires: [shell] },
  );

  scenario(
    `${shell}: the command in the warning of a ~ gives the home`,
    (box) => {
      for (const words of [['A=~/x'], ['B=~/$x'], ['--prepend', 'L=~/l']]) {
        const [, command] = /\(run: (.*)\)/.exec(box.cli('set', ...words).err);
        box.run([shell, '-c', command]).exits(0).quiet();
      }
      box.launch().has({ A: `${box.home}/x`, B: `${box.home}/$x`, L: `${box.home}/l` });
    },
    { requires: [shell] },
  );
}

scenario('a line after the closing line is named, and with no suspect line no shell starts', (box) => {
  use(box, 'bash');
  box.cli('setup', 'shell', '--yes').exits(0);
  appendFileSync(box.path('.bashrc'), 'touch ~/started\nexport EDITOR=nano\n');
  isOneLine(box.cli('set', 'A=1', `PATH=/a:${box.env.PATH}`).exits(0));
  assert.ok(!box.exists('started'));
  const last = box.read('.bashrc').split('\n').length - 1;
  const { out } = box
    .cli('set', 'EDITOR=vi')
    .warns(new RegExp(`bashrc:${last} still decides EDITOR.*delete that line\\)`));
  assert.doesNotMatch(out, /prompt/);
});

scenario(
  'unset names a universal variable that shows through',
  (box) => {
    use(box, 'fish');
    box.run(['fish', '-c', 'set -Ux EDITOR nano']).exits(0);
    box.envFile('EDITOR=vi\n');
    box.cli('unset', 'EDITOR').warns(/fish_variables:\d+ still decides EDITOR.*set -Ue EDITOR/);
  },
  { requires: ['fish'] },
);

scenario('what only looks like a longer list, or like the home, is stored whole', (box) => {
  box.cli('set', 'URL=http://a:80', `D=${box.home}2/x`, { URL: 'http://a' }).exits(0);
  assert.equal(box.read(ENV), `# envshim: once\nURL=http://a:80\nD=${box.home}2/x\n`);
});

scenario('an entry that 0.4 spelled out can be taken back', (box) => {
  box.envFile(`L=${box.home}/bin\${L:+:\${L}}\n`);
  box.cli('unset', `L=${box.home}/bin`).exits(0);
  assert.equal(box.read(ENV), '');
});

scenario('the local file is private, and each file names the line of the other', (box) => {
  box.envFile('A=shared\n');
  isOneLine(box.cli('set', '--local', 'A=mine').exits(0));
  assert.deepEqual([box.read(LOCAL), statSync(box.path(LOCAL)).mode & 0o777], ['A=mine\n', 0o600]);
  box.cli('set', 'A=other').warns(/envshim.local:1 overrides A.*unset --local A/);
  box.cli('unset', 'A').warns(/envshim.local:1 still gives A/);
  box.cli('undo', '--yes').exits(0);
  box.cli('unset', '--local', 'A').warns(/env:1 still gives A/);
  box.cli('edit', 'local', { EDITOR: 'echo B=2 >>' }).exits(0);
  box.launch().has({ A: 'other', B: '2' });
});

scenario('the line of the script is named', (box) => {
  box.script('# envshim: exports\ntrue\nexport A=theirs');
  box.cli('set', 'A=mine').warns(/script:\d: the script overrides A/);
});

scenario(
  'a repository around the local file does not take it',
  (box) => {
    box.bash('git init -q ~/.config').exits(0);
    box.cli('set', '--local', 'A=1').exits(0);
    assert.equal(box.bash('cd ~/.config; git status --porcelain').exits(0).out, '');
    box.bash('cd ~/.config; git add -f envshim.local').exits(0);
    box
      .cli('set', '--local', 'A=2')
      .exits(1)
      .warns(/git tracks/);
  },
  { requires: ['git'] },
);

scenario('unset takes one entry out of a line that has several', (box) => {
  for (const [line, rest] of [
    ['PATH=$HOME/a:$HOME/x:$PATH', 'PATH=$HOME/a:$PATH\n'],
    ['export PATH="$HOME/x:/a b:$PATH" # mine: all', 'export PATH="/a b:$PATH" # mine: all\n'],
    ['PATH=$PATH:/a:"$HOME/x"', 'PATH=$PATH:/a\n'],
    ['PATH=~/x:/a${PATH:+:$PATH}', 'PATH=/a${PATH:+:$PATH}\n'],
    ['TOP=$HOME\nPATH=${TOP}/x:$PATH\nPATH+=:/a:$TOP/x', 'TOP=$HOME\nPATH+=:/a\n'],
  ]) {
    box.envFile(`${line}\n`);
    isOneLine(box.cli('unset', `PATH=${box.home}/x`).exits(0));
    assert.equal(box.read(ENV), rest);
  }
});

scenario("unset names the script's line that adds an entry, and never advises removing all of PATH", (box) => {
  box.write('.cargo/env', 'export PATH="$HOME/.cargo/bin:$PATH"\n');
  box.write(
    `${box.config}/script`,
    '#!/bin/sh\n# envshim: exports\n. ~/.cargo/env\nPATH=$PATH:/b\nPATH=$(echo /c):$PATH\n',
  );
  box.envFile('PATH=/a:$PATH\n');
  for (const [entry, answer] of [
    [`${box.home}/.cargo/bin`, /script:3: the script adds that entry/],
    ['/b', /script:4: the script adds that entry/],
    ['/c', /script: the script adds that entry/],
    ['/a:/d', /has not added that entry.*envshim why PATH/s],
  ] as const)
    assert.doesNotMatch(box.cli('unset', `PATH=${entry}`).exits(2).warns(answer).err, /unset PATH/);
  assert.equal(box.read(ENV), 'PATH=/a:$PATH\n');
});

scenario('unset gives a command that works when it takes envshim off PATH', (box) => {
  const envshim = box.bash('command -v envshim').out.trim();
  const text = `# envshim: once\nPATH=${box.env.PATH}:$PATH\n`;
  box.envFile(text);
  const bare = { PATH: '/usr/bin:/bin' };
  const { err } = box.run([envshim, 'run', 'sh', '-c', 'envshim unset PATH'], { env: bare }).exits(0);
  const [, command] = /no longer found on PATH .*run: (.*)\)/.exec(err);
  box.bash(`${command} --yes`, bare).exits(0);
  assert.equal(box.read(ENV), text);
});

scenario('unset names the lines of the other files that are built from the name', (box) => {
  box.envFile('GOPATH=/go\n');
  box.write(LOCAL, 'GOBIN=$GOPATH/bin\n');
  box.script('# envshim: exports\nexport PATH=$PATH:$GOPATH/bin');
  assert.match(box.cli('unset', 'GOPATH').err, /local:1: GOPATH is not set.*\n.*script:\d: PATH is built from GOPATH/);
});

scenario(
  'a list that fish has spread over several words is noticed, unless it is added or extended',
  (box) => {
    const fish = (code) =>
      box.run(['fish', '-c', `set LIST /a /b; ${code}`], { env: { PYTHONPATH: '/p:/q' } }).exits(0);
    fish('envshim set MY=$LIST').warns(/MY was given several values.*MY="\$LIST"/);
    fish('envshim set MY="$LIST" PYTHONPATH=$PYTHONPATH:/new; envshim set --append L=$LIST').quiet();
    box.launch().has({ MY: '/a /b', PYTHONPATH: '/new', L: '/a:/b' });
  },
  { requires: ['fish'] },
);

scenario("set names the script's line that adds at the same end of a list", (box) => {
  box.write(`${box.config}/script`, '#!/bin/sh\n# envshim: exports\nexport PATH=/s:$PATH\nexport L=$L:/t\n');
  box.cli('set', '--prepend', 'PATH=/a').warns(/script:3: the script adds to PATH in front of your entry/);
  box.cli('set', '--append', 'L=/a').warns(/script:4: the script adds to L behind your entry/);
  isOneLine(box.cli('set', '--append', 'PATH=/b'));
  isOneLine(box.cli('set', '--prepend', 'L=/b'));
});

scenario('set --local tells of a secret that stays in the env file', (box) => {
  box.envFile('GITHUB_TOKEN=old-one\n');
  const { err } = box.cli('set', '--local', 'GITHUB_TOKEN=new').warns(/env:1 still holds .*envshim unset GITHUB_TOKEN/);
  assert.doesNotMatch(err, /old-one/);
  box.cli('unset', 'GITHUB_TOKEN').exits(0);
  isOneLine(box.cli('set', '--local', 'GITHUB_TOKEN=newer'));
});

scenario('at a prompt with the hook, a faulty line is reported once', async (box) => {
  use(box, 'bash');
  box.cli('setup', 'shell', '--yes').exits(0);
  box.envFile('# envshim: once\nA="x\n');
  const prompt = new Prompt(box, 'bash', hookLine('bash'));
  const warnings = () => prompt.messages.filter((message) => message.includes('env:2'));
  await prompt.ask('envshim set B=1');
  assert.deepEqual(await prompt.get('B'), ['1']);
  await until(() => prompt.screen.includes('updated +B'));
  // The shell's start has reported it too.
  assert.equal(warnings().length, 2, prompt.screen);
});

scenario(
  "zsh's path is taken for a slip for PATH",
  (box) => {
    use(box, 'zsh');
    box.cli('setup', 'shell', '--yes').exits(0);
    box.cli('set', 'path=/x').warns(/if you meant PATH/);
  },
  { requires: ['zsh'] },
);
