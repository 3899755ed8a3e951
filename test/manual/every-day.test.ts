import assert from 'node:assert/strict';
import { followPage } from '../support/manual.ts';

followPage('docs/every-day.md', {
  prepare(box) {
    box.write('.profile', '. ~/.bashrc\n');
    box.write('.bashrc', "alias ll='ls -l'\n");
  },
  failing: [/^envshim why/],
  async after(terminal) {
    const editorOfLogin = async (variables) =>
      (await terminal.type(`env -i HOME=~ PATH=/usr/bin ${variables} bash -lc 'echo $EDITOR'`)).output;
    assert.equal(await editorOfLogin(''), 'nvim');
    assert.equal(await editorOfLogin('SSH_CONNECTION=1'), 'nano');
    assert.match((await terminal.type('echo $MAKEFLAGS')).output, /^-j\d+$/);
  },
});
