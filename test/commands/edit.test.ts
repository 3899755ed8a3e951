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

scenario('edit env checks its draft, and a new file is private and says once', (box) => {
  const env = setUp(box);
  box.write('dotfiles/script', 'echo a mistake that is not the draft’s\n');
  assert.match(box.cli('edit', 'env', { ...env, LINE: 'stray' }).exits(1).err, /the draft:2: not an assignment/);
  assert.ok(!box.exists(`${box.config}/env`));
  box
    .cli('edit', 'env', { ...env, LINE: 'B=2' })
    .exits(0)
    .says(/An earlier draft is kept/);
  assert.equal(box.read(`${box.config}/env`), '# envshim: once\nB=2\n');
  assert.equal(statSync(`${box.config}/env`).mode & 0o777, 0o600);
});

scenario('with no operand, env is edited only if there is no script', (box) => {
  box.program('append', 'echo "# more" >> "$1"');
  box.envFile('A=1\n');
  box
    .cli('edit', { EDITOR: 'append' })
    .exits(0)
    .says(/Saved .*\/env\./);
  box
    .cli('edit', 'script', { EDITOR: 'append' })
    .exits(0)
    .says(/Saved .*\/script\./);
  box
    .cli('edit', { EDITOR: 'append' })
    .exits(0)
    .says(/Saved .*\/script\./);
});

scenario('a rejected draft can be resumed, and is then offered no more', async (box) => {
  box.cli('edit', { ...setUp(box), LINE: 'echo stray' }).exits(1);
  const terminal = new Terminal(box, 'envshim edit', { EDITOR: 'sed -i s/stray/B=2/' });
  await terminal.answer(/Resume it.*Keep it for later/s, KEYS.enter);
  assert.equal(await terminal.status, 0);
  assert.doesNotMatch(terminal.screen, /later changes/);
  assert.equal(box.read('dotfiles/script'), 'echo A=1\necho B=2\n');
  assert.doesNotMatch(box.cli('edit', { EDITOR: 'true' }).exits(0).out, /draft/);
});

scenario('a draft from before the last change says so, is not resumed by Enter, and can be deleted', async (box) => {
  const { err } = box.cli('edit', 'env', { ...setUp(box), LINE: 'stray' }).exits(1);
  box.cli('set', 'A=1').exits(0);
  const hasty = new Terminal(box, 'envshim edit env', { EDITOR: 'true' });
  await hasty.answer(/lose those later changes/, KEYS.enter);
  assert.equal(await hasty.status, 0);
  const terminal = new Terminal(box, 'envshim edit env', { EDITOR: 'true' });
  await terminal.answer(/has changed.*Keep it for later.*lose those later changes/s, KEYS.down + KEYS.enter);
  assert.equal(await terminal.status, 0);
  assert.ok(!box.exists(/kept in (\S+)/.exec(err)[1]));
  assert.equal(box.read(`${box.config}/env`), '# envshim: once\nA=1\n');
});
