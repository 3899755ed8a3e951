import assert from 'node:assert/strict';
import { followPage } from '../support/manual.ts';

followPage('docs/secrets.md', {
  prepare(box) {
    box.program('gpgconf', ': > ~/locked');
    box.program(
      'pass',
      'if [ -e ~/locked ]; then echo "gpg: decryption failed: No secret key" >&2; exit 2; fi; echo npm-example',
    );
    box.program('uname', 'if [ "$1" = -n ]; then echo laptop; else exec /bin/uname "$@"; fi');
  },
  async after(terminal) {
    assert.equal((await terminal.type('echo $NPM_TOKEN $GDK_SCALE')).output, 'npm-example 2');
  },
});
