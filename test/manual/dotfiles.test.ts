import assert from 'node:assert/strict';
import { followPage } from '../support/manual.ts';

const GIT = 'git -c user.name=you -c user.email=you@example.org -C ~/dotfiles';

followPage('docs/dotfiles.md', {
  requires: ['git'],
  prepare(box) {
    box.write('dotfiles/vim/.vimrc', 'set number\n');
    box.write('dotfiles/git/.config/git/config', '[pull]\nrebase = true\n');
    box.write('dotfiles/notes/keyboard.md', 'Caps Lock is Escape.\n');
    box.write('.config/git/ignore', '*.swp\n');
  },
  before: [`${GIT} init`],
  untried: [/--from https:/],
  // The new machine is a second home, and the repository's address is its folder.
  async after(terminal, box) {
    const { status, output } = await terminal.type(
      `${GIT} add . && ${GIT} commit -m first && mkdir new && HOME=~/new envshim sync --from ~/dotfiles`,
    );
    assert.equal(status, 0, output);
    assert.equal((await terminal.type('cat new/.vimrc new/.config/git/ignore')).output, 'set number\n*.swp');
    assert.ok(box.exists('new/dotfiles/manifest.yaml'));
  },
});
