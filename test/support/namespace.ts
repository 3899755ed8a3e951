import { readFileSync } from 'node:fs';
import { shellQuote } from '../../src/launch/script/shells/posix.ts';

export const PRIVATE_MOUNTS = ['root', 'a mount namespace'];
export const TESTER = 54321;

/** A command for which other files stand in for the machine's. `mounts` maps each real path to its stand-in. */
export function withMounts(mounts, argv) {
  const binds = Object.entries(mounts).map(([path, standIn]) => `mount --bind ${shellQuote(standIn)} ${path}`);
  return ['unshare', '-m', '/bin/sh', '-ec', [...binds, 'exec "$@"'].join('\n'), 'sh', ...argv];
}

/** A passwd file with one more account, "tester", that lives in the sandbox. */
export function passwdWith(box, shell) {
  return box.write(
    '../passwd',
    `${readFileSync('/etc/passwd', 'utf8')}tester:*:${TESTER}:${TESTER}::${box.home}:${shell}\n`,
  );
}
