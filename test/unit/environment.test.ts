import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Entries } from '../../src/launch/base/entries.ts';
import { Environment } from '../../src/launch/base/environment.ts';
import { ROOT } from '../support/machine.ts';
import { scenario } from '../support/sandbox.ts';

const environment = new Environment(new Entries(['A=1', 'odd', 'B=1', 'A=2', 'B=2']));

test('duplicate and malformed entries pass through, and the first of two counts', () => {
  assert.deepEqual(environment.with(new Map([['C', '']])).entries, ['A=1', 'odd', 'B=1', 'A=2', 'B=2', 'C=']);
  assert.equal(environment.get('A'), '1');
});

test('a change reaches every copy of a name', () => {
  assert.deepEqual(
    environment.with(
      new Map([
        ['A', '3'],
        ['B', null],
      ]),
    ).entries,
    ['A=3', 'odd'],
  );
});

test('only what differs is a change', () => {
  assert.deepEqual(
    [
      ...environment.differences(
        new Map([
          ['A', '1'],
          ['B', ''],
          ['C', null],
        ]),
      ),
    ],
    [['B', '']],
  );
});

scenario('the launcher and env-paths agree on the directories', (box) => {
  box.script('# envshim: cache=1h\necho stray');
  const code = "import paths from 'env-paths'; console.log(JSON.stringify(paths('envshim', { suffix: '' })))";
  const moved = {
    XDG_CONFIG_HOME: box.link('c', '.config'),
    XDG_STATE_HOME: box.path('s'),
    XDG_CACHE_HOME: box.path('k'),
  };
  for (const env of [{}, moved]) {
    const { config, log, cache } = box.run([process.execPath, '--input-type=module', '-e', code], {
      env,
      cwd: ROOT,
    }).json;
    box.launch(env);
    assert.deepEqual(
      [`${config}/script`, `${log}/problems.log`, cache].filter((path) => !box.exists(path)),
      [],
    );
  }
});
