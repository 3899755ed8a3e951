import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { appendFileSync, chmodSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { snapshot } from '../support/samples.ts';
import { scenario } from '../support/sandbox.ts';
import { KEYS, Terminal } from '../support/terminal.ts';

const ENV = '.config/envshim/env';
const HISTORY = '.local/state/envshim/history';

const homeOf = (box) => Object.entries(snapshot(box.home)).filter(([path]) => !/^\.(local|cache)/.test(path));

/** A run that gave a file each of these texts in turn. */
function migrated(box, path, texts, state = 'done') {
  const versions = texts.map((text) => {
    const digest = createHash('sha256').update(text).digest('hex');
    box.write(`${HISTORY}/${digest}`, text);
    return { digest, mode: 0o644 };
  });
  const steps = versions.slice(1).map((to, at) => ({ kind: 'file', path: box.path(path), from: versions[at], to }));
  const id = readdirSync(box.path(HISTORY)).filter((name) => name.endsWith('.json')).length + 1;
  const run = { version: 1, id, time: new Date().toISOString(), command: 'migrate', manifest: '', state, steps };
  box.write(`${HISTORY}/${id}.json`, JSON.stringify(run));
  box.write(path, texts.at(-1));
}

scenario('undo goes back through every kind of change, with modes and folders', (box) => {
  rmSync(box.path('.config'), { recursive: true, force: true });
  box.write('.bashrc', 'true');
  box.write('more.env', 'C=3\n');
  Object.assign(box.env, { SHELL: '/bin/bash', EDITOR: 'echo D=4 >>' });
  const commands = ['set A=1 B=2', 'init', 'setup shell --yes', 'unset A', 'import more.env', 'edit env'];
  const states = commands.map((command) => {
    const before = homeOf(box);
    box.cli(...command.split(' ')).exits(0);
    return before;
  });
  for (const name of ['edit env', 'import', 'unset A', 'setup shell', 'init', 'set A B']) {
    assert.equal(box.cli('undo', '--yes', '--json').exits(0).json.command, name);
    assert.deepEqual(homeOf(box), states.pop());
  }
  box
    .cli('undo', '--yes')
    .exits(1)
    .warns(/nothing to undo/);
});

scenario('undo names the change, and needs a yes', (box) => {
  box.cli('set', 'A=1').exits(0);
  assert.match(box.cli('undo').exits(1).err, /To undo "envshim set A"/);
  box
    .cli('undo', '--dry-run')
    .exits(0)
    .says(/Would undo "envshim set A"/);
  assert.match(box.read(ENV), /A=1/);
});

scenario('undo refuses a file that was edited by hand, and keeps a mode that was', (box) => {
  box.envFile('A=1\n');
  box.cli('set', 'A=2').exits(0);
  appendFileSync(box.path(ENV), 'B=1\n');
  box
    .cli('undo', '--yes')
    .exits(1)
    .warns(/env has been edited since/);
  assert.equal(box.read(ENV), 'A=2\nB=1\n');
  box.write(ENV, 'A=2\n');
  chmodSync(box.path(ENV), 0o600);
  box.cli('undo', '--yes').exits(0);
  assert.deepEqual([box.read(ENV), statSync(box.path(ENV)).mode & 0o777], ['A=1\n', 0o600]);
});

scenario('restore knows nothing of set', (box) => {
  box.env.SHELL = '/bin/bash';
  box.cli('set', 'A=1').exits(0);
  assert.equal(box.cli('setup', 'shell', '--yes', '--json').exits(0).json.id, 1);
  box.cli('set', 'A=2').exits(0);
  assert.equal(box.cli('restore', '--list', '--json').json.runs.length, 1);
  box
    .cli('restore')
    .exits(0)
    .says(/setup shell/);
  assert.match(box.read(ENV), /A=2/);
  box.cli('undo', '--yes').exits(0);
  assert.match(box.read(ENV), /A=1/);
});

scenario('the history keeps the last hundred saves, privately', (box) => {
  box.cli('set', 'A=first-value').exits(0);
  box.cli('set', 'A=2').exits(0);
  box.cli('set', 'A=3').exits(0);
  const saves = `${HISTORY}/saves`;
  for (let id = 4; id <= 101; id++) box.write(`${saves}/${id}.json`, box.read(`${saves}/3.json`));
  box.cli('set', 'A=4').exits(0);
  const paths = readdirSync(box.path(saves)).map((name) => box.path(`${saves}/${name}`));
  assert.equal(paths.filter((path) => path.endsWith('.json')).length, 100);
  assert.ok(!paths.some((path) => readFileSync(path, 'utf8').includes('first-value')));
  assert.equal(statSync(box.path(saves)).mode & 0o777, 0o700);
});

scenario('set works where the history cannot be written', (box) => {
  box.write(HISTORY, '');
  box.cli('set', 'A=1').exits(0);
  assert.match(box.read(ENV), /A=1/);
});

for (const command of ['undo --yes', 'restore 1'])
  for (const reached of ['one\n', 'two\n', 'three\n'])
    scenario(`${command} takes back a migration that was killed at ${reached.trim()}`, (box) => {
      migrated(box, '.profile', ['one\n', 'two\n', 'three\n'], 'unfinished');
      box.write('.profile', reached);
      box.cli('restore').exits(1);
      box.cli(...command.split(' ')).exits(0);
      assert.equal(box.read('.profile'), 'one\n');
    });

scenario("undo puts universal variables back among fish's own changes", (box) => {
  const path = '.config/fish/fish_variables';
  migrated(box, path, ['SETUVAR --export A:1\nSETUVAR colour:red\n', 'SETUVAR colour:red\n']);
  box.write(path, 'SETUVAR --export A:2\nSETUVAR colour:blue\n');
  box.cli('undo', '--yes').exits(1);
  box.write(path, 'SETUVAR colour:blue\n');
  box.cli('undo', '--yes').exits(0);
  assert.equal(box.read(path), 'SETUVAR colour:blue\nSETUVAR --export A:1\n');
});

scenario('the hook does not go unnoticed once variables have moved in', (box) => {
  box.env.SHELL = '/bin/bash';
  box.cli('setup', 'shell', '--yes').exits(0);
  migrated(box, '.xprofile', ['export A=1\n', '']);
  box
    .cli('restore')
    .exits(1)
    .warns(/run 2 \(migrate\) builds on run 1/);
  box
    .cli('remove', '--all')
    .exits(0)
    .says(/new shells lack the variables.*envshim undo.*Moving out/s);
  box.cli('undo', '--yes').exits(0);
  box.cli('undo', '--yes').exits(0);
  assert.equal(box.read('.xprofile'), 'export A=1\n');
});

scenario('undoing a migration says that open shells lose the variables', (box) => {
  box.write('.profile', 'export EDITOR=vi\n');
  box.cli('migrate', '--yes', { SHELL: '/bin/bash' }).exits(0);
  box
    .cli('undo', '--yes')
    .exits(0)
    .says(/Open a new terminal/);
});

for (const isSetUp of [true, false])
  scenario(`restore gives migrated lines back to an edited file, ${isSetUp ? 'after' : 'without'} setup`, (box) => {
    box.env.SHELL = '/bin/bash';
    box.write('.bashrc', 'alias l=ls\nexport EDITOR=vi\nexport WHO=$(echo é)\n');
    if (isSetUp) box.cli('setup', 'shell', '--yes').exits(0);
    const before = box.read('.bashrc');
    const { id } = box.cli('migrate', '--yes', '--json').exits(0).json;
    appendFileSync(box.path('.bashrc'), 'alias g=git\n');
    box
      .cli('undo', '--yes')
      .exits(1)
      .warns(new RegExp(`envshim restore ${id}`));
    box
      .cli('restore', `${id}`, '--on-conflict', 'skip')
      .exits(0)
      .says(/is undone\./);
    assert.equal(box.read('.bashrc'), `${before}alias g=git\n`);
    assert.ok(!box.exists(ENV));
  });

for (const edited of ['other\n', 'one\nexport A=1\nmore\n'])
  scenario(`restore skips no startup file of a migration: ${JSON.stringify(edited)}`, (box) => {
    migrated(box, '.profile', ['one\nexport A=1\n', 'one\n']);
    box.write('.profile', edited);
    for (const flags of [[], ['--on-conflict', 'skip']])
      box
        .cli('restore', '1', ...flags)
        .exits(1)
        .warns(/would lose their variables.*--on-conflict backup, then/);
    assert.equal(box.read('.profile'), edited);
    const { changes } = box.cli('restore', '1', '--on-conflict', 'backup', '--json').exits(0).json;
    assert.deepEqual([box.read('.profile'), box.read(changes[0].to)], ['one\nexport A=1\n', edited]);
  });

for (const adopted of [ENV, '.config/envshim'])
  scenario(`undo follows a file that restore has moved back: ${adopted}`, (box) => {
    box.envFile('A=1\n');
    box.write('dotfiles/manifest.yaml', 'version: 1\n');
    box.cli('adopt', '--manifest', 'dotfiles', adopted).exits(0);
    box.cli('set', 'Z=1').exits(0);
    box.cli('restore').exits(0);
    box.cli('undo', '--yes').exits(0);
    assert.equal(box.read(ENV), 'A=1\n');
  });

scenario('where a save cannot be undone, the advice leads on', (box) => {
  box.envFile('A=1\n');
  box.cli('set', 'A=2').exits(0);
  box.cli('set', 'A=3').exits(0);
  renameSync(box.path(ENV), box.path('elsewhere'));
  const { err } = box
    .cli('undo', '--yes')
    .exits(1)
    .warns(/env has been moved or deleted since/);
  box.envFile(box.read(/earlier text from ~\/([^)]+)/.exec(err)[1]));
  box.cli('undo', '--yes').exits(0);
  box.cli('undo', '--yes').exits(0);
  assert.equal(box.read(ENV), 'A=1\n');
});

scenario('on a terminal, remove --all asks before it takes moved variables from the shells', async (box) => {
  box.write('.profile', 'export EDITOR=vi\n');
  box.cli('migrate', '--yes', { SHELL: '/bin/bash' }).exits(0);
  box.cli('remove', '--all', '--dry-run').says(/new shells lack the variables/);
  for (const [typed, status] of Object.entries({ no: 1, yes: 0 })) {
    const terminal = new Terminal(box, 'envshim remove --all');
    await terminal.answer(/new shells lack the variables.*The plan:.*~\/\.profile.*Go ahead/s, typed + KEYS.enter);
    assert.equal(await terminal.status, status, terminal.screen);
    assert.equal(box.read('.profile').includes('envshim'), status === 1);
  }
  box.cli('undo', '--yes').exits(0);
  assert.equal(await new Terminal(box, 'envshim remove --all --yes').status, 0);
});
