import assert from 'node:assert/strict';
import { program } from '../support/machine.ts';
import { followPage } from '../support/manual.ts';

followPage('docs/other-shells.md', {
  // No hook in bash, or the shells would inherit what the page is to give them.
  home: 'lived-in',
  requires: ['tcsh', 'nu'],
  prepare(box, machine) {
    machine.mounts['/etc/shells'] = box.write('../shells', '/bin/bash\n');
    box.link(`${box.real}/nu`, program('nu'));
  },
  untried: [/^chsh /],
  async after(terminal, box) {
    /** What each SHOW prints in a shell that has inherited no load. */
    const inNewLogin = async (shell, ...lines) => {
      box.write('typed', `${lines.join('\n')}\n`);
      const { output } = await terminal.type(`env -i HOME=$HOME PATH=/usr/local/bin:/usr/bin TERM=dumb ${shell}`);
      return output.match(/(?<=<<)[^$\n]*(?=>>)/g) ?? output;
    };
    const EDIT = 'envshim unset PAGER PATH=/a; envshim set --prepend PATH=/b';
    const SHOW = `sh -c 'echo "<<$PAGER $PATH>>"'`;
    const BOTH = ['less /a:/usr/local/bin:/usr/bin', ' /b:/usr/local/bin:/usr/bin'];
    const startOver = () => box.envFile('PAGER=less\nPATH=/a:$PATH\n');

    startOver();
    assert.deepEqual(
      await inNewLogin(`nu --execute 'source typed; exit'`, SHOW, EDIT, 'envshim-load', 'envshim-load', SHOW),
      BOTH,
    );

    // From a file, tcsh would read ahead past the exec, and would have no prompt.
    startOver();
    const typed = [SHOW, EDIT, 'exec envshim run tcsh', SHOW, 'exit'];
    assert.deepEqual(await inNewLogin(`script -qc '/usr/bin/tcsh -l' /dev/null < typed`, ...typed), BOTH);

    startOver();
    assert.deepEqual(await inNewLogin('/usr/local/bin/tcsh typed', SHOW), BOTH.slice(0, 1));
  },
});
