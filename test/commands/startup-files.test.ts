// why and setup read startup files as a shell does.

import assert from 'node:assert/strict';
import { program } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';

const BASH = { SHELL: '/bin/bash' };
const HOOK = /added by envshim setup/g;

const why = (box, code) =>
  box.run([box.envshim, 'run', program('bash'), '--norc', '-c', `${code}; envshim why EDITOR --json; exit`]).json;

scenario('text that only looks like an assignment is not blamed', (box) => {
  box.envFile('EDITOR=vi');
  const harmless = [
    'cat >/dev/null <<END\nexport EDITOR=nano\nEND',
    'help="usage:\nEDITOR=nano\n"',
    '(\n  export EDITOR=nano\n)',
    'f() {\nif true; then {\n:\n}\nfi\nexport EDITOR=nano\n}',
    'true | export EDITOR=nano',
  ].join('\n');
  box.write('.bashrc', harmless);
  assert.equal(why(box, '. ~/.bashrc').value, 'vi');
  const { message, elsewhere } = why(box, 'EDITOR=nano');
  assert.doesNotMatch(message, /bashrc/);
  assert.deepEqual(
    elsewhere.map(({ line }) => line),
    [8, 15, 17],
  );

  box.write('.bashrc', `${harmless}\necho "#"; export EDITOR='nano -w'\n`);
  assert.match(why(box, '. ~/.bashrc >/dev/null').message, /as ~\/.bashrc:18 does; write "true" in place of/);
});

scenario('a broken, a binary and a huge file each cost one note', (box) => {
  box.envFile('EDITOR=vi');
  box.write('.profile', 'true\necho "open\nexport EDITOR=ed\n');
  box.write('.bashrc', 'export EDITOR=nano\n');
  box.write('.zshenv', '\x7fELF\x02\0\0export EDITOR=ed\n');
  box.write('.zshrc', 'export EDITOR=ed\n'.repeat(70_000));
  const notes = [
    '~/.profile was not read in full: line 2 cannot be parsed',
    '~/.zshenv was not read in full: not a text file',
    '~/.zshrc was not read in full: larger than 1 MiB',
  ];
  const answer = why(box, '. ~/.bashrc');
  assert.match(answer.message, /as ~\/.bashrc:1 does/);
  assert.deepEqual(
    answer.notes.filter((note) => note.startsWith('~')),
    notes.map((note) => `${note}.`),
  );
});

scenario('setup takes no quoted text for a hook, an exec or a return', (box) => {
  const text = 'alias r="exec bash"\nf() { return 1; }\n: <<"END"\neval "$(envshim hook bash)"\nEND\n';
  box.write('.bashrc', text);
  box.cli('setup', 'shell', '--yes', BASH).exits(0);
  assert.ok(box.read('.bashrc').includes(text));
  assert.equal(box.read('.bashrc').match(HOOK).length, 2);
});

scenario('setup puts the hook first in a file that cannot be parsed', (box) => {
  box.envFile('A=1');
  box.write('.bashrc', 'fi\n');
  box.cli('setup', 'shell', '--yes', BASH).exits(0);
  box.bash('. ~/.bashrc; env -0').has({ A: '1' });
  assert.equal(box.cli('setup', 'shell', '--json', BASH).exits(0).json.id, null);
});

scenario(
  'setup follows a ZDOTDIR that a file sourced by ~/.zprofile sets',
  (box) => {
    box.write('.zprofile', '. ~/folders\n');
    box.write('folders', 'export ZDOTDIR=~/z\n');
    box.cli('setup', 'shell', '--yes', { SHELL: program('zsh') }).exits(0);
    for (const file of ['.zshenv', '.zprofile', 'z/.zshenv', 'z/.zshrc']) assert.match(box.read(file), /hook zsh/);
    assert.ok(!box.exists('.zshrc'));
  },
  { requires: ['zsh'] },
);
