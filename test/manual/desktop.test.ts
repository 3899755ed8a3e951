import assert from 'node:assert/strict';
import { followPage } from '../support/manual.ts';
import { until } from '../support/terminal.ts';

const HEADLESS = 'WLR_BACKENDS=headless WLR_RENDERER=pixman WLR_LIBINPUT_NO_DEVICES=1';

followPage('docs/desktop.md', {
  prepare: (box) =>
    box.write('.config/sway/config', 'xwayland disable\nexec echo $SWAYSOCK > ~/part && mv ~/part ~/socket\n'),
  before: [`(${HEADLESS} sway >/dev/null 2>&1 &)`, 'until [ -e ~/socket ]; do sleep .1; done'],
  async after(terminal, box) {
    await terminal.type(`swaymsg -s "$(cat ~/socket)" 'exec printenv BROWSER > ~/part && mv ~/part ~/seen'`);
    await until(() => box.exists('seen'));
    assert.equal(box.read('seen'), 'firefox\n');
  },
});
