import assert from 'node:assert/strict';
import { readlinkSync, statSync } from 'node:fs';
import { scenario } from '../support/sandbox.ts';
import { KEYS, Terminal } from '../support/terminal.ts';

/** A script that is a link into a dotfiles folder, and an editor that appends $LINE. */
function setUp(box) {
  box.link(`${box.config}/script`, box.write('dotfiles/script', 'echo A=1\n', 0o640));
  box.program('append', 'printf "%s\\n" "$LINE" >> "$2"');
  return { EDITOR: 'append --wait' };
}

scenario('a good edit is saved through the link, with its mode', (box) => {
  box.envFile('a mistake that is not the draft’s');
  box.cli('edit', { ...setUp(box), LINE: 'echo B=2' }).exits(0);
  assert.equal(readlinkSync(`${box.config}/script`), box.path('dotfiles/script'));
  assert.equal(box.read('dotfiles/script'), 'echo A=1\necho B=2\n');
  assert.equal(statSync(box.path('dotfiles/script')).mode & 0o777, 0o640);
});

scenario('a rejected draft is kept, and so is that of a dry run', (box) => {
  const env = setUp(box);
  const { err } = box.cli('edit', { ...env, LINE: 'echo stray' }).exits(1);
  assert.equal(box.read(/kept in (\S+)/.exec(err)[1]), 'echo A=1\necho stray\n');
  const { out } = box.cli('edit', '--dry-run', { ...env, LINE: 'echo B=2' }).exits(0);
  assert.equal(box.read(/Would save ~\/(\S+)/.exec(out)[1]), 'echo A=1\necho B=2\n');
  assert.equal(box.read('dotfiles/script'), 'echo A=1\n');
});

scenario('a failing editor and a change meanwhile save nothing', (box) => {
  setUp(box);
  box
    .cli('edit', { VISUAL: 'false', EDITOR: 'true' })
    .exits(1)
    .warns(/the editor false ended with status 1/);
  box.program('racing', 'echo echo B=2 >> "$1"; echo echo C=3 >> ~/dotfiles/script');
  box
    .cli('edit', { EDITOR: 'racing' })
    .exits(1)
    .warns(/changed meanwhile/);
  assert.equal(box.read('dotfiles/script'), 'echo A=1\necho C=3\n');
});

scenario('on a terminal the user can edit again, and insist', async (box) => {
  const terminal = new Terminal(box, 'envshim edit', { ...setUp(box), LINE: 'echo stray' });
  await terminal.answer(/Save it all the same/, KEYS.enter);
  await terminal.answer(/lines 2 and 3.*Save it all the same/s, KEYS.down + KEYS.down + KEYS.enter);
  assert.equal(await terminal.status, 0);
  assert.equal(box.read('dotfiles/script'), 'echo A=1\necho stray\necho stray\n');
});
