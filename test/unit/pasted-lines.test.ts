import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import fc from 'fast-check';
import { withLines, withValue } from '../../src/env-file/rewrite.ts';
import { ownEnvironment } from '../../src/hosts/node/system.ts';
import { evaluateEnvFile } from '../../src/launch/config/env-file.ts';
import type { Context } from '../../src/launch/report/context.ts';
import { forAll } from '../support/arbitraries.ts';
import { GIVEN, NAMES, shellLines } from '../support/shell-lines.ts';

function read(text: string): { values: (string | undefined)[]; warnings: string[] } {
  const warnings: string[] = [];
  const context = {
    directories: { home: '/h' },
    warn: ({ line, cause, remedy }) => void warnings.push(`${line}: ${cause} (${remedy})`),
  } as Context;
  const base = ownEnvironment().with(new Map(Object.entries({ ...GIVEN, U: null, HOME: '/h' })));
  const after = base.with(evaluateEnvFile(context, { path: 'env', text }, base).values);
  return { values: NAMES.map((name) => after.get(name)), warnings };
}

function byBash(text: string): (string | undefined)[] {
  const output = execFileSync('/bin/bash', ['--norc', '-ac', `${text}\n/usr/bin/env -0`], {
    env: { ...GIVEN, HOME: '/h' },
  });
  const entries = output.toString('latin1').split('\0');
  return NAMES.map((name) => entries.find((entry) => entry.startsWith(`${name}=`))?.slice(name.length + 1));
}

test('generated lines of a profile give what bash gives, quietly', () => {
  forAll(shellLines, (text: string) => assert.deepEqual(read(text), { values: byBash(text), warnings: [] }), 300);
});

test('so do lines without export', () => {
  const lines = ['P=$P:~/bin', 'A=~', 'A="$HOME"/x', "A='it'\\''s'", 'A="${U:-"a b"}"', 'A="1";', 'A=1; export A'];
  for (const text of [...lines, 'A=a\\ b', "A=$'\\e[1m'", 'P=/a:\\\n/b', 'A="a\\\nb"', 'A="a\nb"/c', 'unset A P'])
    assert.deepEqual(read(text), { values: byBash(text), warnings: [] }, text);
});

test('text stays text', () => {
  const data = ['{"k": "v"}', '{"k":"v"}', '["a","b"]', 'http://h/?a=b&c=d', 'di=01;34:ln=01;36', 'Host=h;Port=1;'];
  const paths = ['C:\\dir', 'C:\\dir\\', '\\\\host\\share', '^\\d+\\.(a|b)$', '/x/?.lua;;', 'rsync h:~/x'];
  const words = ["it's", "it's Bob's", 'say "hi"', '-Da=b c=d', '-j4 V=1', '-Dx="a b"', 'pa$$1\\x`(', '~1.2'];
  for (const value of [...data, ...paths, ...words, 'p\\&q', 'jdbc:db://h;DB=x'])
    assert.deepEqual(read(`A=${value}\nP=next`), { values: [value, 'next', undefined], warnings: [] }, value);
});

test('code is named with both remedies, and changes nothing', () => {
  const calls = ['A=$(nproc)', 'A="x$(id)"', 'A=`tty`', 'A="`id`"', 'A=$((1+1))', 'A=${P%/*}', 'A=${U:=d}${P:1}'];
  for (const line of [...calls, 'export A=1 P=2', 'export A="1" P="2"', 'A=1; P=2', 'A=~bob/x', 'A+=(a b)']) {
    const { values, warnings } = read(line);
    assert.deepEqual(values, read('').values, line);
    assert.match(warnings.join(), /^1: .*script.*single quotes/, line);
  }
});

test('an unquoted operator gives the text, with the advice for a second statement', () => {
  const spaced = ['1 && B=2', '1 || true', '1 > /dev/null', '1 2>&1', '1 < x', '1 | x', '1 &', '1; true'];
  for (const value of [...spaced, '1&&B=2', '1||true', '1>/dev/null', '1&']) {
    const { values, warnings } = read(`A=${value}`);
    assert.equal(values[0], value);
    assert.deepEqual(warnings, read('A=1; B=2').warnings, value);
  }
  for (const line of [
    "A='1 && 2'",
    'A="1 | 2"',
    'A={"k": "a > b"}',
    'A=${U:-a | b}',
    'A=a|b',
    'A=<b>x</b>',
    'A=1 # a && b',
  ])
    assert.deepEqual(read(line).warnings, [], line);
  for (const line of ['A="1" | x', 'A="1" > "x"'])
    assert.deepEqual(read(line).warnings, read('A=1; B=2').warnings, line);
});

test('good lines outlast a flood of garbage', () => {
  for (const flood of [() => 'B=${', () => 'B=$(x)', (at: number) => `B${at}="x" y`]) {
    const { values, warnings } = read(
      `A=1\n${Array.from({ length: 20_000 }, (_, at) => flood(at)).join('\n')}\nP="$A 2"`,
    );
    assert.deepEqual(values, ['1', '1 2', undefined]);
    assert.ok(warnings.length > 0 && warnings.length < 20);
  }
});

test('a value can be set whatever lines the name has', () => {
  forAll(fc.tuple(shellLines, fc.constantFrom(...NAMES)), ([text, name]: [string, string]) =>
    assert.equal(read(withValue(text, name, 'new').replace(/\$\{\w:?=/g, '${X:-')).values[NAMES.indexOf(name)], 'new'),
  );
  assert.equal(withValue('unset A P # why\n', 'A', '1'), 'A=1\nunset P # why\n');
  assert.deepEqual(read(withLines('A=x\\\n', 'P=1\n')).values, ['x', '1', undefined]);
});
