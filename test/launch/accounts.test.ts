import { chmodSync, chownSync } from 'node:fs';
import { program } from '../support/machine.ts';
import { PRIVATE_MOUNTS, TESTER, withMounts } from '../support/namespace.ts';
import { onNativeLauncher } from '../support/sandbox.ts';

const SHOW = ['app', '/proc/self/environ'];

onNativeLauncher(
  'without HOME, the script gets the home of an account that only the name service knows',
  (box) => {
    box.script('# envshim: exports\nexport A=$HOME');
    const mounts = {
      '/etc/passwd': box.write('passwd', ''),
      [program('getent')]: box.program('getent', `echo "someone:*:$2:0::${box.home}:/bin/sh"`),
    };
    box
      .run(withMounts(mounts, ['env', '-u', 'HOME', ...SHOW]))
      .quiet()
      .has({ A: box.home, HOME: undefined });
  },
  { requires: [...PRIVATE_MOUNTS, 'getent'] },
);

onNativeLauncher(
  'an owner that a user namespace hides is trusted only in a folder closed to others',
  (box) => {
    chownSync(box.script('echo A=1'), TESTER, TESTER);
    const launch = () => box.run(['unshare', '--map-root-user', ...SHOW]);
    launch().quiet().has({ A: '1' });
    chmodSync(box.config, 0o1777);
    launch()
      .has({ A: undefined })
      .warns(/user namespace/);
  },
  { requires: PRIVATE_MOUNTS },
);
