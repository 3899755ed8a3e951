import { followPage } from '../support/manual.ts';

followPage('docs/moving-in.md', {
  home: 'lived-in',
  prepare(box) {
    box.write('.profile', '. ~/.bashrc\n');
    box.write('.bashrc', '');
    box.write('bin/tool', '');
  },
});
