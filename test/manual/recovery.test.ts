import assert from 'node:assert/strict';
import { followPage } from '../support/manual.ts';

followPage('docs/recovery.md', {
  prepare(box) {
    box.write('.bashrc', '');
  },
  before: ['envshim set PAGER=less', 'envshim set --local GDK_SCALE=2'],
  untried: [/ sway$/],
  failing: [/^envshim why/],
  async after(terminal) {
    assert.equal((await terminal.type('echo $PAGER $GDK_SCALE $EDITR')).output, 'less 2');
  },
});
