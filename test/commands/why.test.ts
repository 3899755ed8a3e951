import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { program } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';

const ONCE = '# envshim: exports once\n';

/** Starts `cat` at the end of a command, and waits until it runs. */
async function running(box, command: string[], env = {}, cat = program('cat')): Promise<string> {
  const child = box.start([...command, cat], { env });
  child.stdin.write('\n');
  await once(child.stdout, 'data');
  return String(child.pid);
}

const loaded = (box, ...between: string[]) => running(box, [box.envshim, 'run', ...between]);
const ask = (box, name: string, pid: string) => box.cli('why', name, '--pid', pid, '--json').json;
const verdicts = (box, pid: string, ...names: string[]) => names.map((name) => ask(box, name, pid).verdict);

/** Runs shell code in a loaded shell. */
const inSession = (box, code: string) =>
  box.run([box.envshim, 'run', program('bash'), '--norc', '-c', `${code}; exit`]);

scenario('an edit makes stale only the names that it concerns', async (box) => {
  box.script(`${ONCE}export SAME=1 CHANGED=1 GONE=1 PATH=/old:/a:$PATH FLAGS="$FLAGS -O2"`);
  const pid = await loaded(box);
  box.script(`${ONCE}export SAME=1 CHANGED=2 NEW=1 PATH=/a:$PATH FLAGS="$FLAGS -O2"`);
  assert.deepEqual(verdicts(box, pid, 'SAME', 'FLAGS'), ['ok', 'ok']);
  assert.deepEqual(verdicts(box, pid, 'CHANGED', 'GONE', 'NEW', 'PATH'), Array(4).fill('stale'));
});

scenario('the remedy for an unreached or a stale shell works', (box) => {
  box.script(`${ONCE}export EDITOR=vi`);
  const follow = `envshim why EDITOR | head -1 | tee ~/said; eval "$(cut -d"'" -f2 ~/said)"; envshim why EDITOR`;
  box
    .bash(`${follow}; exit`)
    .exits(0)
    .says(/^This shell has no EDITOR.* no load came before it/);
  inSession(box, `sed -i s/=vi/=ed/ ${box.config}/script; ${follow}`)
    .exits(0)
    .says(/before the latest edit/, /EDITOR=ed, as the files say/, /script:3 {2}export EDITOR=ed/);
});

scenario('a list is judged by the entries that the files add', (box) => {
  box.script(`${ONCE}export PATH=/a:$PATH`);
  inSession(box, 'PATH=/venv:$PATH; envshim why PATH').exits(0);
  inSession(box, `PATH=${box.tools}:/usr/bin:/bin; envshim why PATH`)
    .exits(1)
    .says(/lacks \/a in PATH because it was changed after the load/);
});

scenario('an override is traced to its process and its line', (box) => {
  box.script(`${ONCE}export EDITOR=vi`);
  box.write('.bashrc', 'for part in ~/.bashrc.d/*; do . "$part"; done\n');
  box.write('.bashrc.d/editor', '# EDITOR=no\nexport EDITOR=ed\n');
  box.write('.config/fish/config.fish', 'set -q EDITOR\nset -gx EDITOR kak\n');
  box.write('.config/environment.d/a.conf', 'EDITOR=nano\n');
  box.write('.pam_environment', 'EDITOR DEFAULT=joe\n');
  box.program('systemctl', `echo "EDITOR=\\$'code -w'"`);
  const { verdict, message, processes, elsewhere, userManager } = inSession(
    box,
    '. ~/.bashrc; envshim why EDITOR --json',
  ).exits(1).json;
  assert.equal(verdict, 'overridden');
  assert.match(message, /as ~\/.bashrc.d\/editor:2 does; delete that line/);
  assert.deepEqual(
    processes.slice(-2).map(({ value }) => value),
    ['vi', 'ed'],
  );
  assert.equal(processes.at(-1).change, 'changed');
  assert.deepEqual(
    elsewhere.filter(({ file }) => file.startsWith(box.home)).map(({ text }) => text),
    ['EDITOR DEFAULT=joe', 'EDITOR=nano', 'export EDITOR=ed', 'set -gx EDITOR kak'],
  );
  assert.deepEqual(userManager, { value: 'code -w' });
});

scenario('a name that is not given gets the likely reason', (box) => {
  box.script(`${ONCE}LOCAL=1\nexport BROWSER=w3m`);
  box
    .cli('why', 'LOCAL')
    .exits(1)
    .says(/script:3 assigns it without export/);
  box
    .cli('why', 'BROSWER')
    .exits(1)
    .says(/but they give BROWSER/);
  box.script(`${ONCE}exit 3\nexport LATE=1`);
  box
    .cli('why', 'LATE')
    .exits(1)
    .says(/script does not load cleanly/, /status 3/);
});

scenario('removals, defaults and values that differ on each run are ok', async (box) => {
  box.script(`${ONCE}unset NOISE\nexport ID=$$ PAGER=\${PAGER:-less} SAME=1`);
  const pid = await running(box, [box.envshim, 'run'], { NOISE: '1', PAGER: 'most', SAME: '1' });
  assert.deepEqual(verdicts(box, pid, 'NOISE', 'ID', 'PAGER', 'SAME'), Array(4).fill('ok'));
  assert.deepEqual(
    verdicts(box, await loaded(box, 'env', 'NOISE=1', 'ID=0'), 'NOISE', 'ID'),
    Array(2).fill('overridden'),
  );
});

scenario('an edit of a sourced file that is not watched is found', async (box) => {
  box.write('vars', 'export A=1\n');
  box.script(`${ONCE}. ~/vars`);
  const pid = await loaded(box);
  box.write('vars', 'export A=2\n');
  const { verdict, message, files } = ask(box, 'A', pid);
  assert.deepEqual([verdict, files.lines], ['stale', [{ file: box.path('vars'), line: 1, text: 'export A=2' }]]);
  assert.match(message, /add ~\/vars to the "watch" setting/);
});

scenario('a process is judged for its own targets', async (box) => {
  box.script(`${ONCE}case $ENVSHIM_TARGET in env) export A=1;; sway) export B=1;; esac`);
  assert.deepEqual(verdicts(box, await loaded(box, 'env'), 'A', 'B'), ['ok', 'not-set']);
});

scenario('a session without a record is still judged', async (box) => {
  box.script(`${ONCE}export A=1 B=1 GONE=1 PATH=/a:$PATH FLAGS="$FLAGS -O2"`);
  const pid = await running(box, [box.envshim, 'run', 'env', '-u', 'ENVSHIM_RECORD', 'B=2'], { FLAGS: '-g' });
  assert.deepEqual(verdicts(box, pid, 'A', 'PATH', 'FLAGS', 'B'), ['ok', 'ok', 'ok', 'overridden']);
  box.script(`${ONCE}export A=1`);
  assert.match(ask(box, 'GONE', pid).message, /no longer give.*; log in again/);
});

scenario('an emptied or a disabled environment is unreached', async (box) => {
  box.envFile('A=1\n');
  assert.deepEqual(verdicts(box, await loaded(box, 'env', '-i'), 'A'), ['unreached']);
  box
    .cli('why', 'A', { ENVSHIM_DISABLE: '1' })
    .exits(1)
    .says(/unset ENVSHIM_DISABLE/);
});

scenario('a shell with the hook is not called unreached from outside', async (box) => {
  box.envFile('A=1\n');
  box.write('.bashrc', 'echo; : envshim hook bash\n');
  const shell = box.start([program('bash'), '-i'], { detached: true });
  await once(shell.stdout, 'data');
  const { verdict, message } = ask(box, 'A', String(shell.pid));
  assert.equal(verdict, null);
  assert.match(message, /run "envshim why A" in that shell/);
});

scenario('--in finds the newest process of a long name, and lists the others', async (box) => {
  box.envFile('A=1\n');
  const name = `a-rather-long-name-${process.pid}`;
  const path = box.link(name, program('cat'));
  const older = await running(box, [], {}, path);
  const newer = await running(box, [box.envshim, 'run'], {}, path);
  const { pid, notes } = box.cli('why', 'A', '--in', name, '--json').exits(0).json;
  assert.equal(String(pid), newer);
  assert.ok(notes.includes(`A is different in pid ${older}.`));
  box
    .cli('why', 'A', '--in', `${name}x`)
    .exits(1)
    .warns(/no process named/);
});

scenario('secrets are masked in every part', (box) => {
  box.envFile('API_TOKEN=hunter1\nDB=pg://me:hunter1@host/db\n');
  box.write('.profile', 'export API_TOKEN=hunter2\nexport DB=pg://me:hunter2@host/db\n');
  box.program('systemctl', 'echo API_TOKEN=hunter3; echo DB=pg://me:hunter3@host/db');
  const asking = 'for name in API_TOKEN DB; do envshim why $name; envshim why $name --json; done';
  assert.doesNotMatch(inSession(box, `. ~/.profile; ${asking}`).says(/user manager/, /profile:2/).out, /hunter/);
  box.cli('why', 'API_TOKEN', '--reveal').says(/hunter1/, /hunter2/, /hunter3/);
});

scenario(
  'a process that is gone or cannot be read gives one line',
  (box) => {
    box
      .cli('why', 'A', '--pid', '99999999')
      .exits(1)
      .warns(/no process has the id/);
    box
      .cli('why', 'A', '--pid', '1')
      .exits(1)
      .warns(/cannot read .*permission denied/);
    box
      .cli('why', 'A', '--pid', 'sway')
      .exits(2)
      .warns(/use --in/);
  },
  { ordinary: true },
);

scenario(
  'a process that has overwritten its environment is not judged',
  async (box) => {
    box.envFile('A=1\n');
    const child = box.start([box.envshim, 'run', 'perl', '-e', '$0 = "x " x 99; $| = 1; print 1; <STDIN>']);
    await once(child.stdout, 'data');
    box
      .cli('why', 'A', '--pid', String(child.pid))
      .exits(1)
      .warns(/overwritten its environment/);
  },
  { requires: ['perl'] },
);

scenario(
  "the script never runs with another account's environment",
  async (box) => {
    box.script(`${ONCE}export A="seen:$THEIRS"`);
    const pid = await running(box, ['setpriv', '--reuid', '65534'], { THEIRS: '1' });
    const { verdict, files } = box.cli('why', 'A', '--pid', pid, '--json').exits(1).json;
    assert.deepEqual([verdict, files.value], ['unreached', 'seen:']);
  },
  { requires: ['root', 'setpriv'] },
);

scenario(
  "--in does not offer another account's process beside one's own",
  async (box) => {
    const name = `namesake-${process.pid}`;
    const renamed = [program('bash'), '--norc', '-c', `exec -a ${name} "$0"`];
    const own = [await running(box, renamed), await running(box, renamed)];
    await running(box, ['setpriv', '--reuid', '65534', ...renamed]);
    const { notes } = box.cli('why', 'A', '--in', name, '--json').json;
    assert.ok(notes.includes(`This program also runs as pid ${own[0]}; choose with --pid.`), notes.join('\n'));
  },
  { requires: ['root', 'setpriv'] },
);

scenario('an export that the script does not print is pointed out', (box) => {
  box.script('echo A=1\nexport B=1');
  box
    .cli('why', 'B')
    .exits(1)
    .says(/script:3 exports it but the script does not print it; end the script with "printenv"/);
  box.script('echo A=1\nexport B=1\nprintenv');
  inSession(box, 'envshim why B').exits(0);
});

const inHookedShell = (box, code: string) => box.bash(`eval "$(envshim hook bash)"; ${code}; exit`);

scenario('a name that the shell reserves is said to be so', (box) => {
  box.envFile('UID=5\n');
  inHookedShell(box, 'envshim why UID')
    .exits(1)
    .says(/^This shell has no UID.* bash reserves that name/);
});

scenario(
  'a value that the shell would evaluate is blamed on no line, and a number mends it',
  (box) => {
    box.env.SHELL = program('zsh');
    box.write('.zshrc', 'HISTSIZE=5000\n');
    box.cli('setup', 'shell', '--yes').exits(0);
    const said = (command) => box.run(['zsh', '-ic', `envshim ${command} 2>&1; exit`]).out;
    for (const command of ['set HISTSIZE=x', 'why HISTSIZE', 'doctor']) {
      const text = said(command);
      assert.match(text, /zsh takes only a number for HISTSIZE/);
      assert.doesNotMatch(text, /that line|export HISTSIZE=x/);
    }
    said('set HISTSIZE=7');
    assert.match(said('why HISTSIZE'), /HISTSIZE=7, as the files say/);
  },
  { requires: ['zsh'] },
);

scenario('a value that was changed at the prompt comes back by the command given', (box) => {
  box.envFile('B="é 1"\n');
  inHookedShell(box, `export B=2; envshim why B | tee said; eval "$(head -1 said | cut -d'"' -f2)"; envshim why B`)
    .exits(0)
    .says(/2 {2}<- envshim ran here, but something else set this value/, /B=é 1, as the files say/);
});

scenario('a value that the files do not give is said to come from elsewhere', (box) => {
  box.envFile('B=1\n');
  inHookedShell(box, 'export A=1; envshim why A').says(/^This shell has A=1 from elsewhere.*run "unset A"/);
  assert.doesNotMatch(inHookedShell(box, 'envshim why PATH').says(/from elsewhere/).out, /unset/);
});

scenario('a program with a shim only needs a restart', async (box) => {
  box.envFile('A=1\n');
  const pid = await running(box, [], {}, 'app');
  box.envFile('A=2\n');
  assert.match(ask(box, 'A', pid).message, /; restart app, whose shim/);
});

scenario('a line in a watched folder is found, and an env line is shown as it is written', (box) => {
  box.envFile('A+=more');
  box.write('env.d/a.sh', '\nexport A=1');
  box.script('# envshim: exports once watch=$HOME/env.d\nfor f in ~/env.d/*; do . "$f"; done');
  box
    .cli('why', 'A', box.launch().variables)
    .exits(0)
    .says(/env:1 +A\+=more/, /a\.sh:2/);
});

scenario('a line is found although it spells the home as $HOME, and a list is to keep its own entries', (box) => {
  box.script(`${ONCE}export PATH=/a:$PATH NOTES=/notes`);
  box.write('.profile', `export PATH="${box.tools}:/usr/bin:$HOME/bin" NOTES=~/n\nPATH=/later:$PATH\n`);
  const answer = (name) => inSession(box, `. ~/.profile; envshim why ${name} --json`).json.message;
  assert.match(answer('PATH'), /as ~\/.profile:1 does; keep \$PATH in that line/);
  assert.match(answer('NOTES'), /as ~\/.profile:1 does; take NOTES out of that line/);
});

scenario("no blame falls on an alias, a function or another shell's file", (box) => {
  box.envFile('EDITOR=nvim');
  box.write('.profile', 'alias e="EDITOR=vi crontab -e"\nedit() {\n  export EDITOR=vi\n}\n');
  box.write('.zshrc', 'export EDITOR=vi\n');
  const answer = () => inSession(box, 'export EDITOR=vi; envshim why EDITOR --json').json.message;
  assert.doesNotMatch(answer(), / does;/);
  box.write('.profile', 'f() {\n  :\n}\nif true; then\n  export EDITOR=vi\nfi\n');
  assert.match(answer(), /as ~\/.profile:5 does; write "true" in place of that line and/);
});

scenario('a shell from before the setup is sent to a new terminal, and a dead hook reaches nothing', (box) => {
  const bash = { SHELL: '/bin/bash' };
  box.cli('setup', 'shell', '--yes', bash).exits(0);
  box.cli('set', 'A=1', bash).says(/at their next prompt/, /reaches new terminals/);
  assert.match(box.bash('envshim why A --json; exit', bash).json.message, /or open a new terminal/);
  box.run(['rm', box.path('.local/share/envshim/envshim')]);
  assert.equal(box.cli('set', 'A=2', '--json', bash).json.reach.shells, null);
});

scenario('a socket whose line is gone is said to be kept, and the remedy drops it', async (box) => {
  const server = createServer().listen(box.path('socket'));
  box.atEnd(() => server.close());
  await once(server, 'listening');
  box.envFile('A_SOCK=~/socket');
  box.script(`${ONCE}export OTHER=1`);
  const { err } = inSession(box, 'envshim unset A_SOCK; envshim why A_SOCK')
    .exits(1)
    .says(
      /no longer give, and no load takes it back since it leads to a socket.* run "unset A_SOCK"/,
      /nothing for A_SOCK/,
    );
  assert.match(err, /^envshim: this session keeps A_SOCK, since it leads to a socket[^\n]*\n$/);

  box.script(`${ONCE}export A_SOCK=~/socket`);
  inSession(box, `sed -i /SOCK/d ${box.config}/script; envshim why A_SOCK; unset A_SOCK; envshim why A_SOCK`).says(
    /from an earlier run of the script.* run "unset A_SOCK"/,
    /^The files do not give A_SOCK/m,
  );
});

scenario("a function's local variable is no other place that sets it", (box) => {
  box.write('.bashrc', 'f() {\n  local A=1\n  A=2\n}\ng() { export A=3; }\n');
  assert.deepEqual(
    box.cli('why', 'A', '--json').json.elsewhere.map(({ line }) => line),
    [5],
  );
});
