// The real 0.4 wrote the folder "0.4": `setup shell` for bash, zsh and fish (runs 1 to 3), `set`, `add app` (4),
// `sync` with a backup (5) and `adopt` (6). Its `hook.*` are what each shell evaluated, with PAGER=more inherited.

import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { program } from '../support/machine.ts';
import { Prompt } from '../support/prompt.ts';
import { scenario } from '../support/sandbox.ts';

const STORED = join(import.meta.dirname, '0.4');
const COPY = '.local/share/envshim/envshim';
const OWN_TEXT = { '.bashrc': 'alias l=ls\n', '.zshrc': 'alias l=ls\n', '.profile': 'umask 022\n' };
const SHELLS = ['bash', 'zsh', 'fish'];

/** Today's launcher, with other bytes, stands in for 0.4's copy. So only what the commands say of it is tested. */
function unpack(box) {
  const launcher = Buffer.concat([readFileSync(box.envshim), Buffer.from('\n// 0.4\n')]);
  const digest = createHash('sha256').update(launcher).digest('hex');
  const { uid, gid } = statSync(box.home);
  const stored = (path: string): string =>
    readFileSync(join(STORED, path), 'utf8')
      .replaceAll('@ROOT@', box.root)
      .replaceAll('@LAUNCHER@', digest)
      .replaceAll('"owner":"0 ', `"owner":"${uid} `)
      .replaceAll('"uid":0,"gid":0', `"uid":${uid},"gid":${gid}`);
  for (const path of readdirSync(join(STORED, 'home'), { recursive: true, encoding: 'utf8' }))
    if (statSync(join(STORED, 'home', path)).isFile()) box.write(path, stored(join('home', path)));
  for (const shell of SHELLS) box.write(`hook.${shell}`, stored(`hook.${shell}`));
  box.write(`.local/state/envshim/history/${digest}`, launcher);
  rmSync(box.path('shims/app'));
  box.link('shims/app', box.write(COPY, launcher, 0o755));
  for (const name of ['gitconfig', 'vimrc']) box.link(`.${name}`, join(box.config, name));
  box.env.SHELL = program('bash');
}

/** A shell that holds 0.4's hook code and record. Its startup files stay out, or today's launcher would load. */
async function openedBy04(box, shell: string): Promise<Prompt> {
  for (const path of ['.zshenv', '.config/fish/conf.d/envshim.fish']) rmSync(box.path(path));
  const prompt = new Prompt(box, shell, `source ~/hook.${shell}`);
  assert.deepEqual(await prompt.get('EDITOR', 'PAGER', 'STAMP'), ['vi', 'less', 'first']);
  return prompt;
}

for (const shell of SHELLS) {
  scenario(
    `${shell}: a shell that 0.4 opened follows edits, and takes back what 0.4 loaded`,
    async (box) => {
      unpack(box);
      box.cli('sync').exits(0);
      const prompt = await openedBy04(box, shell);
      assert.match(await prompt.ask('envshim why EDITOR --json'), /"verdict": "ok"/);

      box.envFile('EDITOR=nano\n');
      assert.deepEqual(await prompt.get('EDITOR', 'PAGER', 'PATH'), ['nano', 'more', box.env.PATH]);
      await prompt.ask('envshim set --local HERE=1');
      box.write('stamp', 'second\n');
      await prompt.ask('envshim reload');
      assert.deepEqual(await prompt.get('HERE', 'STAMP'), ['1', 'second']);
      assert.deepEqual(
        prompt.messages.filter((line) => !line.startsWith('envshim: updated')),
        [],
      );
    },
    { requires: [shell] },
  );

  scenario(
    `${shell}: the lines of 0.4 load, and so do those that setup puts in their place`,
    (box) => {
      unpack(box);
      const start = () => box.run([program(shell), '-lc', 'cat /proc/self/environ']).quiet();
      start().has({ EDITOR: 'vi', STAMP: 'first' });
      box.cli('setup', shell, '--yes').exits(0);
      start().has({ EDITOR: 'vi', STAMP: 'first' });
      const { reach } = box.cli('status', '--json', { SHELL: program(shell) }).exits(0).json;
      assert.deepEqual([reach[0].through, reach[0].remedy ?? null], ['hook', null]);
    },
    { requires: [shell] },
  );
}

scenario(
  'setup for a second shell leaves the lines of the first',
  (box) => {
    unpack(box);
    box.cli('setup', 'bash', '--yes').exits(0);
    const profile = box.read('.profile');
    box.cli('setup', 'zsh', '--yes').exits(0);
    assert.equal(box.read('.profile'), profile);
  },
  { requires: ['zsh'] },
);

scenario('the shim and links of 0.4 are in place, and sync renews only the launcher', (box) => {
  unpack(box);
  const { shims, links } = box.cli('status', '--json').exits(0).json;
  assert.deepEqual(
    [...shims, ...links].map(({ state }) => state),
    ['ok', 'ok', 'ok', 'ok'],
  );
  const { changes } = box.cli('sync', '--json').exits(0).json;
  const made = changes.filter(({ action }) => action !== 'keep').map(({ path }) => path);
  assert.deepEqual(made, [box.path(COPY)]);
  assert.deepEqual(readFileSync(box.path(COPY)), readFileSync(box.envshim));
  box.launch().quiet().has({ EDITOR: 'vi', STAMP: 'first' });
});

scenario('until sync, no command promises what the launcher of 0.4 cannot do', (box) => {
  unpack(box);
  const inSession = (command: string) => box.bash(`source ~/hook.bash; ${command}; exit`);
  assert.equal(box.cli('set', 'EDITOR=nano', '--json').exits(0).json.reach.shells, 'prompt');

  const changes = [['reload'], ['set', '--local', 'HERE=1']];
  for (const change of changes) {
    const { reach } = box.cli(...change, '--json').exits(0).json;
    assert.deepEqual([reach.shells, reach.shims], [null, false]);
    rmSync(box.path('.local/state/envshim/reloaded'), { force: true });
  }
  box.cli('set', '--local', 'HERE=2').says(/envshim sync/);
  assert.match(inSession('envshim why HERE --json').exits(1).json.message, /envshim sync/);
  const session = inSession('envshim doctor --json').json.checks.find(({ name }) => name === 'session');
  assert.match(session.remedy, /envshim sync/);

  box.cli('sync').exits(0);
  const { reach } = box.cli('set', '--local', 'HERE=3', '--json').exits(0).json;
  assert.deepEqual([reach.shells, reach.shims, reach.stepsLeft], ['prompt', true, []]);
});

scenario('undo takes back each run of 0.4, and gives the home back as it was', (box) => {
  unpack(box);
  box.cli('sync').exits(0);
  const undo = (run: number) => assert.equal(box.cli('undo', '--yes', '--json').exits(0).json.id, run);
  [7, 6, 5].forEach(undo);
  // The manifest's links were written by hand after this run, so undo would refuse.
  box.cli('restore', '4').exits(0);
  [3, 2, 1].forEach(undo);
  for (const [path, text] of Object.entries({ ...OWN_TEXT, '.gitconfig': 'precious\n', '.vimrc': 'adopted\n' }))
    assert.equal(box.read(path), text);
  for (const path of [COPY, 'shims/app', '.inputrc', '.config/envshim/vimrc']) assert.ok(!box.exists(path), path);
});

scenario("restore takes back a run of 0.4 from under today's", (box) => {
  unpack(box);
  for (const command of [['sync'], ['setup', 'shell', '--yes'], ['restore', '5']]) box.cli(...command).exits(0);
  assert.equal(box.read('.gitconfig'), 'precious\n');
});

scenario('migrate works before any sync, and remove --all takes out the lines of both releases', (box) => {
  unpack(box);
  box.write('.profile', `${box.read('.profile')}export MOVED=in\n`);
  box.cli('migrate', '--yes').exits(0);
  assert.deepEqual(readFileSync(box.path(COPY)), readFileSync(box.envshim));
  box.launch().has({ MOVED: 'in', EDITOR: 'vi' });
  box.cli('remove', '--all', '--yes').exits(0);
  for (const path of ['.bashrc', '.zshrc']) assert.equal(box.read(path), OWN_TEXT[path]);
  assert.doesNotMatch(box.read('.profile'), /added by envshim setup/);
  for (const path of [COPY, 'shims/app', '.zshenv', '.config/fish/conf.d/envshim.fish'])
    assert.ok(!box.exists(path), path);
});
