import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { program } from '../support/machine.ts';
import { Prompt } from '../support/prompt.ts';
import { scenario } from '../support/sandbox.ts';

const ENV = '/usr/bin/env -0';
const FILES = {
  bash: ['.profile', '.bashrc'],
  zsh: ['.zprofile', '.zshrc'],
  fish: ['.config/fish/conf.d/00-a.fish', '.config/fish/config.fish'],
  dash: ['.profile', '.profile'],
};

const setUp = (box, shell) => box.cli('setup', 'shell', '--yes', { SHELL: program(shell) }).exits(0);
const logIn = (box, shell, env = {}, command = ENV) => box.run([program(shell), '-l', '-i', '-c', command], { env });

for (const [shell, [profile, rc]] of Object.entries(FILES)) {
  const inShell = (name, body) => scenario(`${shell}: ${name}`, body, { requires: [shell] });
  const set = (name, value) => (shell === 'fish' ? `set -gx ${name} "${value}"` : `export ${name}="${value}"`);
  const when = (...lines) =>
    [shell === 'fish' ? 'if true' : 'if true; then', ...lines, shell === 'fish' ? 'end' : 'fi'].join('\n  ');
  const liveIn = (box, ...lines) => {
    if (shell === 'bash') box.write(profile, '. ~/.bashrc\n');
    box.write(rc, `${lines.join('\n')}\n`);
    setUp(box, shell);
  };

  inShell('a startup file builds on a variable, and cannot overwrite it', (box) => {
    box.envFile(`EDITOR=vi\nGONE='it'\\''s $(x) \\ é'\nCFLAGS=-O2\nEMPTY=\nGOPATH=/go\nHOST6=1::2:2\n`);
    liveIn(
      box,
      set('SAW', '$EDITOR'),
      set('EDITOR', 'nvim'),
      shell === 'fish' ? 'set -e GONE' : 'unset GONE',
      set('CFLAGS', '$CFLAGS -g'),
      set('EMPTY', '$EMPTY -g'),
      set('GOPATH', '/other'),
    );
    logIn(box, shell, { LANG: 'C.UTF-8' }).has({
      SAW: 'vi',
      EDITOR: 'vi',
      GONE: "it's $(x) \\ é",
      CFLAGS: '-O2 -g',
      EMPTY: ' -g',
      GOPATH: '/go',
      HOST6: '1::2:2',
    });
  });

  inShell('no entry of the files is there twice, and other entries stay as they are', (box) => {
    box.envFile('A_PATH=/a:/b:/a:$A_PATH\nMANPATH=/man:\nPERL5LIB=/perl\nB_PATH=/b:$B_PATH\n');
    liveIn(
      box,
      set('A_PATH', '/mine:/b:$A_PATH:/x'),
      set('MANPATH', '/man:$MANPATH'),
      set('PERL5LIB', '/perl:$PERL5LIB'),
      set('B_PATH', '/mine:/x'),
    );
    logIn(box, shell, { A_PATH: '/x:/a', B_PATH: '/x' }).has({
      A_PATH: '/mine:/b:/a:/x:/x',
      MANPATH: '/man:',
      PERL5LIB: '/perl',
      B_PATH: '/mine:/b:/x',
    });
  });

  inShell("a caller's value stays, and so does one after the closing line", (box) => {
    box.envFile('EDITOR=vi\nA=1\n');
    liveIn(box, set('EDITOR', 'nano'));
    appendFileSync(box.path(rc), `${set('A', '2')}\n`);
    const text = box.read(rc);
    setUp(box, shell);
    assert.equal(box.read(rc), text);
    logIn(box, shell).has({ EDITOR: 'vi', A: '2' });
    logIn(box, shell, { ...box.launch().variables, EDITOR: 'ed' }).has({ EDITOR: 'ed' });
  });

  inShell('a desktop without a shim gets the last word, and later lines still lose', (box) => {
    box.envFile('EDITOR=vi\nPAGER=less\n');
    const sway = box.program('sway', 'echo "$EDITOR $OWN" > ~/seen');
    box.write(profile, `${when(set('EDITOR', 'nano'), set('OWN', '1'), `true && ${sway}`)}\n${set('PAGER', 'more')}\n`);
    setUp(box, shell);
    logIn(box, shell).has({ PAGER: 'less' });
    assert.equal(box.read('seen'), 'vi 1\n');
  });

  if (shell !== 'fish')
    inShell('under set -aeu, programs inherit nothing of the lines', (box) => {
      box.envFile('EDITOR=vi\n');
      box.write(profile, `set -aeu\n. ~/${shell === 'dash' ? 'more' : rc}\nEDITOR=nano\nOWN=1\n`);
      box.write(shell === 'dash' ? 'more' : rc, `EDITOR=ed\n${ENV} > ~/between\n`);
      setUp(box, shell);
      const { out } = box
        .run([program(shell), '-lc', ENV])
        .quiet()
        .has({ EDITOR: 'vi', OWN: '1' });
      assert.doesNotMatch(out + box.read('between'), /_envshim|ENVSHIM_(HOOK|OPENED)/);
    });

  if (shell === 'dash') continue;

  inShell('an edit is taken back from a list that the closing line has tidied', async (box) => {
    box.envFile('A_PATH=/x:/a:$A_PATH\n');
    box.env.A_PATH = '/w:/x';
    liveIn(box, set('A_PATH', '/mine:$A_PATH'));
    const prompt = new Prompt(box, shell, box.read(rc));
    assert.deepEqual(await prompt.get('A_PATH'), ['/mine:/x:/a:/w']);
    box.envFile('# envshim: quiet\nA_PATH=/x:/b:$A_PATH\n');
    assert.deepEqual(await prompt.get('A_PATH'), ['/mine:/x:/b:/w']);
    box.envFile('# envshim: quiet\n');
    assert.deepEqual(await prompt.get('A_PATH'), ['/mine:/w:/x']);
    assert.deepEqual(prompt.messages, []);
  });

  inShell('what is typed stays, also after an early return and when the file is read again', async (box) => {
    box.envFile('EDITOR=vi\n');
    liveIn(box, set('EDITOR', 'nano'), 'test -z "$AGAIN" && return');
    const prompt = new Prompt(box, shell, box.read(rc));
    assert.deepEqual(await prompt.get('EDITOR'), ['vi']);
    await prompt.ask(`${set('EDITOR', 'ed')}; ${set('AGAIN', '1')}; source ~/${rc}`);
    assert.deepEqual(await prompt.get('EDITOR'), ['ed']);
  });

  if (shell !== 'bash')
    inShell('the first command after an edit has it, with no prompt between', async (box) => {
      box.envFile('A=1\n');
      liveIn(box);
      // The edit is made after envshim has looked for one at the prompt.
      const edit = `echo A=2 > ${box.config}/env`;
      const atPrompt =
        shell === 'zsh' ? `edit() { ${edit}; }; precmd_functions+=(edit)` : `function fish_prompt; ${edit}; end`;
      const prompt = new Prompt(box, shell, box.read(rc), atPrompt);
      assert.equal(await prompt.ask('/usr/bin/printenv A'), '2');
    });
}

scenario("for ssh HOST COMMAND the files win, and the command's own value is not put back", (box) => {
  box.envFile('EDITOR=vi\nPAGER=less\n');
  box.write('.bashrc', 'export PAGER=more\ncase $- in\n  *i*) ;;\n  *) return;;\nesac\n');
  setUp(box, 'bash');
  box
    .run([program('bash'), '-c', `EDITOR=ed; . ~/.profile; ${ENV}`], { env: { SSH_CLIENT: '::1 1 22' } })
    .quiet()
    .has({ EDITOR: 'ed', PAGER: 'less' });
});

scenario('a profile loses before and after it reads ~/.bashrc, whose last line wins', (box) => {
  box.envFile('A=1\nB=1\nC=1\n');
  box.write('.profile', 'A=2\nif [ -n "$BASH_VERSION" ]; then\n  . ~/.bashrc\n  B=2\nfi\n');
  setUp(box, 'bash');
  appendFileSync(box.path('.bashrc'), 'C=2\n');
  logIn(box, 'bash').has({ A: '1', B: '1', C: '2' });
});

scenario(
  'a profile that zsh shares with sh by a link serves both',
  (box) => {
    box.envFile('A=1\n');
    box.link('.zprofile', box.write('.profile', 'A=2\n'));
    setUp(box, 'zsh');
    for (const shell of ['zsh', 'dash'])
      box
        .run([program(shell), '-lc', ENV])
        .quiet()
        .has({ A: '1' });
  },
  { requires: ['zsh', 'dash'] },
);

scenario('a line before a desktop does not come between a command and the test of its status', (box) => {
  box.write('.profile', `false\nif [ $? = 0 ]; then exec echo wrong; fi\ntrue &&\n  false &&\n  exec echo wrong\n`);
  setUp(box, 'bash');
  assert.equal(box.run([program('bash'), '-lc', 'echo right']).quiet().out, 'right\n');
});

for (const [shell, path, line] of [
  ['bash', '.bashrc', `if [ -x LAUNCHER ]; then eval "$(LAUNCHER hook bash)"; fi`],
  ['fish', '.config/fish/conf.d/envshim.fish', 'if test -x LAUNCHER; LAUNCHER hook fish | source; end'],
]) {
  scenario(
    `${shell}: the line that 0.4 wrote works until setup upgrades it, which status asks for`,
    (box) => {
      const earlier = `${line.replaceAll('LAUNCHER', `'${box.envshim}'`)} # added by envshim setup\n`;
      const remedy = () => box.cli('status', '--json', { SHELL: program(shell) }).json.reach[0].remedy;
      box.envFile('A=1\n');
      box.write(path, earlier);
      box.write('.profile', shell === 'bash' ? earlier : '');
      logIn(box, shell).has({ A: '1' });
      assert.equal(remedy(), 'run: envshim setup shell');
      setUp(box, shell);
      assert.equal(remedy(), undefined);
      assert.ok(!box.exists(path) || !box.read(path).includes(earlier));
      box.cli('restore').exits(0);
      assert.equal(box.read(path), earlier);
    },
    { requires: [shell] },
  );
}
