import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { desktopIn, wordsOf } from '../../src/install/shims/exec-lines.ts';
import { scenario } from '../support/sandbox.ts';

scenario('a session file names a desktop behind its wrappers, and never a tool', () => {
  for (const line of [
    'systemd-cat -p info -t log tiles',
    '/usr/bin/nice -n 5 ionice -c 2 tiles --flag',
    'taskset -c 0-3 ssh-agent -t 1h tiles',
    'systemd-run --user --unit mine --scope tiles',
    String.raw`sh -c "A=\\"a b\\" exec tiles"`,
  ])
    assert.equal(desktopIn(line), 'tiles', line);
  for (const line of ['systemctl --user start a', 'nice python3.11 -m tiles', 'bash /opt/start', 'sh -c "a; sleep 9"'])
    assert.equal(desktopIn(line), undefined, line);
});

scenario('the first session file of a name counts, and a hidden one deletes the entry', (box) => {
  const entry = (path, lines) => box.write(`${path}.desktop`, `[Desktop Entry]\r\n${lines.join('\r\n')}\r\n`);
  for (const name of ['gone', 'old', 'new']) box.program(name, ':');
  entry('first/xsessions/a', ['Hidden=true']);
  entry('second/xsessions/a', ['Exec=gone']);
  entry('first/xsessions/b', ['Exec=new', '[Desktop Action Other]', 'Hidden=true']);
  entry('second/xsessions/b', ['Exec=old']);
  const { reach } = box.cli('status', '--json', { XDG_DATA_DIRS: `${box.path('first')}:${box.path('second')}` }).json;
  assert.deepEqual(
    reach.filter(({ what }) => what === 'desktop').map(({ message }) => message),
    ['new has no working shim'],
  );
});

scenario('the advised Exec line goes through the shim, and outlives it', (box) => {
  box.envFile('A=1\n');
  box.write('../share/xsessions/a.desktop', `[Desktop Entry]\nExec=${box.program('tiles', 'echo "$A,$1"')} "5%% a"\n`);
  const { advice } = box.cli('add', 'tiles', '--dir', box.path('my $shims'), '--json').exits(0).json;
  const [, line] = /Exec=(.*)/.exec(advice.map(({ remedy }) => remedy).join('\n'));
  assert.equal(box.run(wordsOf(line)).quiet().out, '1,5% a\n');
  rmSync(box.path('my $shims'), { recursive: true });
  assert.equal(box.run(wordsOf(line)).quiet().out, ',5% a\n');
});
