import assert from 'node:assert/strict';
import { followPage } from '../support/manual.ts';

followPage('docs/installing.md', {
  home: 'lived-in',
  untried: [/^sudo apt install/, /^sudo apt purge/],
  after: (_terminal, box) => {
    assert.doesNotMatch(box.read('.bashrc'), /envshim/);
    assert.ok(box.exists('.config/envshim'));
  },
});
