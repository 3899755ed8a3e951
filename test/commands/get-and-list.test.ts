import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { onBothLaunchers, onNativeLauncher, scenario } from '../support/sandbox.ts';

const get = (box, name, env = {}) => box.cli('get', name, env).exits(0).quiet().out;

onBothLaunchers('get gives the value of the files, whatever the caller has', (box) => {
  box.envFile('EDITOR=vi\nPAGER=${PAGER:-less}\nunset GONE');
  box.script("# envshim: exports\nexport TWO='a\nb' EMPTY= SAME=1 GOPATH=/go");
  const caller = { EDITOR: 'ed', PAGER: 'more', SAME: '1', GOPATH: '/go', GONE: '1', OWN: '1' };
  const expected = { EDITOR: 'vi', PAGER: 'less', TWO: 'a\nb', EMPTY: '', SAME: '1', GOPATH: '/go' };
  for (const env of [caller, { ...box.launch().variables, ...caller }]) {
    for (const [name, value] of Object.entries(expected)) assert.equal(get(box, name, env), `${value}\n`);
    for (const name of ['GONE', 'OWN', 'NOTHING', 'PATH', 'HOME'])
      assert.equal(box.cli('get', name, env).exits(1).out, '');
  }
});

scenario('get adds to a list once, also inside a session', (box) => {
  box.script('# envshim: exports\ncase :$PATH: in *:/x:*) ;; *) PATH=/x:$PATH ;; esac');
  const PATH = `/x:${box.env.PATH}`;
  for (const env of [{}, box.launch().variables, { PATH }]) assert.equal(get(box, 'PATH', env), `${PATH}\n`);
});

scenario('get runs no script where once or the cache has the answer', (box) => {
  box.envFile('A=1');
  box.script('# envshim: exports once\necho >> ~/runs; export B=2');
  const session = box.launch().variables;
  assert.deepEqual([get(box, 'B', session), get(box, 'A', { ...session, A: 'mine' }), box.runs], ['2\n', '1\n', 1]);
  assert.deepEqual([get(box, 'B', { ...session, B: 'mine' }), box.runs], ['2\n', 2]);
  box.script('# envshim: exports cache=1h\necho >> ~/runs; export B=3');
  assert.deepEqual([get(box, 'B', session), get(box, 'B', { B: 'mine' }), box.runs], ['3\n', '3\n', 3]);
});

scenario('the script may get a value of the env file', (box) => {
  box.envFile('A=1');
  box.script('echo "B=$(envshim get A)"');
  box.launch().quiet().has({ B: '1' });
});

onNativeLauncher('get needs Node only for its help and for wrong usage', (box) => {
  box.envFile('A=1');
  box
    .cli('get', '--help')
    .exits(0)
    .says(/get NAME/);
  for (const operands of [[], ['A', 'B'], ['A=1']]) box.cli('get', ...operands).exits(2);
  rmSync(`${box.tools}/node`);
  assert.equal(get(box, 'A', { PATH: box.tools }), '1\n');
});

scenario('list has a line for each variable, with its place and a mark', (box) => {
  box.envFile('# mine\nEDITOR=vi\nAPI_TOKEN=dummy-3141\nMINE=shared\nunset GONE');
  box.write('.config/envshim.local', 'MINE=local');
  box.write('more', '\nexport SOURCED=1');
  box.script("# envshim: exports once\nexport TWO='a\nb'\nexport EMPTY_TOKEN=\n. ~/more");
  const session = { ...box.launch().variables, EDITOR: 'ed' };
  assert.deepEqual(box.cli('list', session).exits(0).quiet().out.replace(/ +/g, ' ').split('\n'), [
    'API_TOKEN=******** ~/.config/envshim/env:3',
    'EDITOR=vi ~/.config/envshim/env:2 * differs in this shell',
    'EMPTY_TOKEN= ~/.config/envshim/script:5',
    'unset GONE ~/.config/envshim/env:5',
    'MINE=local ~/.config/envshim.local:1',
    'SOURCED=1 ~/more:2',
    'TWO=a\\nb ~/.config/envshim/script:3',
    '',
  ]);
  assert.deepEqual(box.cli('list', '--json', '--reveal').json.variables[0], {
    name: 'API_TOKEN',
    value: 'dummy-3141',
    masked: false,
    file: `${box.config}/env`,
    line: 3,
    differs: true,
  });
});

scenario('an empty secret is shown as empty', (box) => {
  box.envFile('API_TOKEN=');
  for (const words of [['why', 'API_TOKEN'], ['explain'], ['list']])
    assert.doesNotMatch(box.cli(...words, { API_TOKEN: '' }).says(/API_TOKEN/).out, /\*\*\*|masked/);
});
