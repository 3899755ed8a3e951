import assert from 'node:assert/strict';
import { test } from 'node:test';
import { mask, maskLine } from '../../src/user/secrets.ts';

test('a secret is masked by its name', () => {
  for (const name of ['SSHPASS', 'OP_SESSION_my', 'DBPASS', 'WIFI_PSK', 'API_KEY'])
    assert.equal(mask(name, 'hunter2'), '********', name);
});

test('the secret part of a value is masked, and the rest stays', () => {
  const values = [
    'https://h/?token=<hunter2>&page=2',
    'https://h/?a=1&sig=<hunter2>',
    'me:<hunter2>@proxy:3128',
    '-s -u me:<hunter2> -L',
    'postgres://me:<hunter2>@h/db',
    'Server=h;Password=<hunter 2>;Port=1',
    'Pwd=<hunter 2>;Port=1',
    '-Xmx1g -Ddb.password=<hunter&2> -Da=b',
    'host=h password=<"hunter 2"> port=1',
    '--token <hunter2> --verbose',
    '{"apiKey": <"hunter2">, "a": 1}',
    'Authorization: Bearer <hunter2>',
    `<ghp_${'x'.repeat(36)}>`,
    `<sk-proj-${'x1'.repeat(20)}>`,
    '<eyJhbGc.eyJzdWI.c2ln>',
  ];
  for (const value of values) assert.equal(mask('A', value.replace(/[<>]/g, '')), value.replace(/<.*>/, '********'));
});

test('plain values stay as they are', () => {
  const plain = {
    PATH: '/opt/secret:/home/me/sk-tools/bin',
    PWD: '/home/me',
    LS_COLORS: 'di=01;34:*.key=01;31:*.pass=00',
    FLAGS: '--password-store=basic --max-tokens=5 -Dmail.auth=true --bypass=all',
    SSH_ASKPASS: '/usr/bin/ksshaskpass',
    TOKEN_FILE: '/run/token',
    TOKENIZERS_PARALLELISM: '1',
    GOPRIVATE: 'example.org/*',
    REMOTE: 'ssh://git@example.org:22/a',
  };
  for (const [name, value] of Object.entries(plain)) assert.equal(mask(name, value), value);
  const line = 'export PATH=$HOME/private/share/toolchains/version-12/bin:$PATH';
  assert.equal(maskLine(line), line);
});

test('the name of a file hides nothing of its line', () => {
  const plain = [
    '[ -f ~/.secrets ] && . ~/.secrets',
    'source "$HOME/.config/api-keys.sh"',
    '# envshim: watch=~/.secrets',
    "# set PATH so it includes user's private bin if it exists",
  ];
  for (const line of plain) assert.equal(maskLine(line), line);
  assert.equal(maskLine('. ~/.secrets; TOKEN=abc'), '. ~/.secrets; TOKEN=********');
  assert.equal(maskLine('~/.token=abc'), '~/.token=********');
});
