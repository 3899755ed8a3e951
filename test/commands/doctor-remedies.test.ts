// Each of doctor's warnings goes when its remedy is followed.

import assert from 'node:assert/strict';
import { chmodSync, rmSync } from 'node:fs';
import { ROOT } from '../support/machine.ts';
import { commandIn, warningsAmong } from '../support/remedies.ts';
import { onNativeLauncher, scenario } from '../support/sandbox.ts';

const BASH = { SHELL: '/bin/bash' };

function warnings(box, check, env = {}) {
  const argv = [process.execPath, '--import', 'tsx', 'test/support/examine.ts', box.path('../etc')];
  const { json } = box.run(argv, { env: { ...BASH, ...env }, cwd: ROOT }).exits(0);
  return warningsAmong(json).filter(({ name }) => name === check);
}

/** `follow` gets the remedy, and may return the variables of a new session. Without it, the remedy's command is run. */
function assertClears(box, check, pattern, follow = undefined, env = {}) {
  const matching = (variables) => warnings(box, check, variables).filter(({ message }) => pattern.test(message));
  const found = matching(env).at(-1);
  assert.ok(found, `no ${check} warning matches ${pattern}`);
  const next = follow ? follow(found.remedy) : run(box, found.remedy);
  assert.deepEqual(matching(next ?? env), []);
}

function run(box, remedy) {
  box.bash(commandIn(remedy), BASH).exits(0);
}

function addQuotedLine(box) {
  return (remedy) => void box.script(`${/"(.*)"/.exec(remedy)[1]}\n${box.read(`${box.config}/script`)}`);
}

scenario('remedies: no script, a slow one, repeats and printed quotes', (box) => {
  assertClears(box, 'script', /there is no/);
  box.script('sleep 0.4; echo PATH=/opt/bin:$PATH');
  assertClears(box, 'time', /loading took/, addQuotedLine(box));
  assertClears(box, 'repeats', /entries of PATH/, addQuotedLine(box));
  box.script(`echo 'Q="a"'`);
  assertClears(box, 'values', /script:2: .*quotes/, () => void box.script('echo Q=a'));
  box.envFile('A=$TYPO');
  assertClears(box, 'values', /env:1: TYPO/, (remedy) => void box.envFile(`A=${/\$\{.*\}/.exec(remedy)}`));
});

scenario('remedy: a file in a legacy code page, where the locale is UTF-8', (box) => {
  const UTF8 = { LANG: 'C.UTF-8' };
  const files = { env: '\n\nNAME=José\n', script: '#!/bin/sh\n# envshim: exports\nexport CITY=Köln\n' };
  for (const [name, text] of Object.entries(files)) {
    const saveAs = (encoding) => void box.write(`${box.config}/${name}`, Buffer.from(text, encoding));
    saveAs('latin1');
    assert.deepEqual(warnings(box, 'values', { LANG: 'de_DE.ISO-8859-1' }), []);
    assertClears(box, 'values', new RegExp(`${name}:3: .* not in UTF-8`), () => saveAs('utf8'), UTF8);
  }
  box.envFile("BYTE=$'\\xff'");
  assert.deepEqual(warnings(box, 'values', UTF8), []);
});

scenario('remedies: settings that end with the script', (box) => {
  for (const line of ['umask 027', 'ulimit -n 512', 'f() { :; }; export -f f']) {
    box.script(`# envshim: exports\n${line}`, '#!/bin/bash');
    assertClears(box, 'values', /script:3: .* has no effect/, () => {
      box.write('.profile', line);
      box.script('# envshim: exports');
    });
  }
});

scenario(
  'remedy: an agent that is not there',
  (box) => {
    box.envFile('SSH_AUTH_SOCK=${SSH_AUTH_SOCK:-$HOME/agent}');
    assertClears(box, 'values', /env:1: nothing listens on ~\/agent/, () => {
      const [, pid] = /PID=(\d+)/.exec(box.run(['ssh-agent', '-s', '-a', box.path('agent')]).out);
      box.atEnd(() => process.kill(Number(pid)));
    });
  },
  { requires: ['ssh-agent'] },
);

onNativeLauncher('remedies: the session, the log and an outdated copy', (box) => {
  box.script('echo A=1; false');
  const stale = box.launch().variables;
  box.script('echo A=2');
  assertClears(box, 'log', /status 1/);
  assertClears(box, 'session', /has changed since/, () => box.launch().variables, stale);
  assertClears(box, 'session', /bash is not reached/);
  const newShell = () => box.run(['bash', '-c', '. ~/.bashrc; env -0']).variables;
  assertClears(box, 'session', /did not come through/, newShell);
  assertClears(box, 'session', /has changed since/, newShell, stale);
  box.write('.local/share/envshim/envshim', 'an older launcher');
  assertClears(box, 'launcher', /outdated/);
});

scenario('remedies: shims and links', (box) => {
  box.write(`${box.config}/manifest.yaml`, 'version: 1\nshims: [{name: cat, dir: ~/shims}]');
  assertClears(box, 'shims', /cat is missing/);
  box.shim('absent');
  assertClears(box, 'shims', /absent is without target/);
  const shadowed = { PATH: `${box.real}:${box.env.PATH}` };
  assertClears(box, 'shims', /app is shadowed/, () => box.env, shadowed);
  rmSync(`${box.shims}/app`);
  box.link(`${box.shims}/app`, box.write('pnpm/envshim', `#!/bin/sh\nexec ${box.envshim} "$@"\n`, 0o755));
  assertClears(box, 'shims', /app is wrong: .*wrapper script/);
  box.launch().has({ HOME: box.home });
});

scenario('remedy: a full path behind a wrapper', (box) => {
  const entry = (command) => void box.write('../share/xsessions/a.desktop', `[Desktop Entry]\nExec=${command}\n`);
  for (const line of [
    'dbus-run-session -- @',
    'env -u A "@"',
    'sh -c "exec @"',
    "bash -l -c 'cd; exec @ -d'",
    'sh -c \'@ -t "a;b" | cat\'',
  ]) {
    entry(line.replace('@', `${box.real}/app`));
    assertClears(box, 'desktop', /full path/, (remedy) => {
      const [, command] = remedy.split('Exec=');
      assert.match(command, new RegExp(`&& exec .*${box.shims}/app.*; exec .*${box.real}/app`));
      entry(command);
    });
  }
});

scenario('a greeter finds a shim by the files that it reads', (box) => {
  const addPath = 'PATH="$HOME/shims:$PATH"\n';
  const use = (manager) => box.write('../etc/X11/default-display-manager', `/usr/sbin/${manager}\n`);
  box.write('../share/xsessions/a.desktop', '[Desktop Entry]\nExec=app\n');
  box.write('.bashrc', addPath);
  for (const [manager, file] of Object.entries({ sddm: '.profile', gdm3: '.profile', lightdm: '.xsessionrc' })) {
    use(manager);
    box.write('.profile', manager === 'lightdm' ? addPath : '. ~/.bashrc\n');
    assertClears(box, 'desktop', /does not search/, () => void box.write(file, addPath));
  }
  use('gdm3');
  box.write('../share/wayland-sessions/a.desktop', '[Desktop Entry]\nExec=app\n');
  assert.match(warnings(box, 'desktop')[0].remedy, /envshim add app --dir \/usr\/local\/bin/);
});

scenario(
  'folders that cannot be read do not stop doctor',
  (box) => {
    box.envFile('A=1');
    for (const folder of ['../share/xsessions', 'closed', '.config/fish']) {
      box.write(`${folder}/file`, '');
      chmodSync(box.path(folder), 0);
    }
    const { out } = box.cli('doctor', { ...BASH, PATH: `${box.env.PATH}:${box.path('closed')}` }).exits(0);
    assert.doesNotMatch(out, /could not be checked/);
  },
  { ordinary: true },
);

scenario('remedies: a shell without the hook, and lines after the closing line', (box) => {
  box.envFile('PATH=/opt/bin:$PATH\nGOPATH=~/go\nEDITOR=vi');
  assertClears(box, 'profiles', /does not load, and so lacks/);
  const hooked = box.read('.profile');
  const remedies = (lines) => {
    box.write('.profile', `${hooked}${lines}\n`);
    return warnings(box, 'profiles').map(({ remedy }) => remedy);
  };
  const harmless = [
    'export GOPATH=$HOME/go PATH=~/bin:$PATH',
    '[ -n "$SSH_CONNECTION" ] && export EDITOR=nano',
    'gc() { EDITOR=nano git commit; }\nalias e="EDITOR=nano crontab -e"\nEDITOR=nano true',
    'use_nano() {\n  export EDITOR=nano\n}',
  ];
  assert.deepEqual(remedies(harmless.join('\n')), []);
  for (const [lines, remedy] of [
    ['export GOPATH=/other', 'remove that line'],
    ['unset EDITOR', 'remove that line'],
    ['PATH=/bin', 'keep $PATH in that line'],
    ['name=EDITOR; export "$name=ed"', 'make that line leave EDITOR alone'],
    ['export EDITOR=nano PAGER=less', 'take EDITOR out of that line'],
    ['export EDITOR=nano; umask 022', `write "true" in place of that line's command for EDITOR`],
    ['if [ "$PS1" ]; then\n  # mine\n  export EDITOR=nano\nfi', 'write "true" in place of that line'],
  ])
    assert.deepEqual(remedies(lines), [remedy], lines);
});
