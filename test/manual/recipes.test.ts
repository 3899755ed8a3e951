import { followPage } from '../support/manual.ts';

followPage('docs/recipes.md', {
  prepare(box) {
    box.write('.nvm/nvm.sh', 'export NVM_BIN=$NVM_DIR/bin\n');
    box.write('.nvm/alias/default', '22\n');
  },
  requires: ['ssh-agent', 'flock'],
  failing: [/^ssh-add/],
});
