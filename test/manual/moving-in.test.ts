import { followPage } from '../support/manual.ts';

followPage('docs/moving-in.md', {
  home: 'lived-in',
  // test/migrate/moving-out.test.ts follows those steps, in each shell.
  untried: [/\.variables/],
  prepare(box) {
    box.write('.profile', '. ~/.bashrc\n');
    box.write('.bashrc', '');
    box.write('bin/tool', '');
  },
});
