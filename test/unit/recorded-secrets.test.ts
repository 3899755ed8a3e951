import assert from 'node:assert/strict';
import { test } from 'node:test';
import { recordChange, valueBefore } from '../../src/launch/session/recorded-change.ts';

const WITH_PASSWORD = [
  'http://me:hunter2@old.example:8080',
  'redis://:hunter2@old.example',
  'me:hunter2@old.example:8080',
  'https://a.example,https://me:hunter2@b.example',
  'jdbc:postgresql://old.example/db?user=me&password=hunter2',
];

test('a password in a URL is recorded neither as the earlier value nor in a list', () => {
  for (const url of WITH_PASSWORD) {
    for (const name of ['MIRROR', 'PLUGIN_PATH']) {
      for (const [before, after] of [
        [url, '/a:/b'],
        [url, `/a:${url}`],
        ['/a', `/a:${url}`],
        [undefined, url],
      ])
        assert.doesNotMatch(JSON.stringify(recordChange(name, before, after)), /hunter2/, `${name} ${before} ${after}`);
    }
  }
});

test('an address without a password comes back', () => {
  for (const url of ['https://old.example:8080/a@b', 'ssh://git@old.example:22/', 'git@old.example:me/dotfiles'])
    assert.equal(valueBefore(recordChange('MIRROR', url, 'new'), 'new'), url);
});
