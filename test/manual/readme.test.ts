import { ROOT } from '../support/machine.ts';
import { followPage } from '../support/manual.ts';
import { scenario } from '../support/sandbox.ts';

followPage('README.md', { home: 'lived-in', untried: [/^sudo apt install/, /^npm install/, /^npm ci/] });

scenario('the demo moves in, follows an edit, and starts a program in spite of a broken script', (box) => {
  box
    .run(['sh', `${ROOT}/scripts/demo.sh`])
    .exits(0)
    .says(/^PATH=[^:]*\/\.local\/bin:\/usr\/bin:/m, /echo \$EDITOR\nnvim\n/, /exit 3.*\n\n\$ printenv EDITOR\nnvim\n$/);
});
