import assert from 'node:assert/strict';
import { test } from 'node:test';
import { files } from '../../src/hosts/node/files.ts';
import { fromRecord } from '../../src/hosts/node/records.ts';
import { formatDuration, parseDuration } from '../../src/launch/config/duration.ts';
import { parseSettings } from '../../src/launch/config/settings.ts';
import { identifyShell, parseShebang } from '../../src/launch/script/interpreter.ts';
import { MOST_STRAY_LINES, OutputReader } from '../../src/launch/script/output.ts';
import { bash } from '../../src/launch/script/shells/bash.ts';
import { posix } from '../../src/launch/script/shells/posix.ts';

const read = (output, inherited = {}) => new OutputReader(fromRecord(inherited)).read(output, () => false);
const changes = (...args) => Object.fromEntries(read(...args).changes);

test('records end in a newline or a NUL, and both kinds mix', () => {
  assert.deepEqual(changes('A=1\nB=two\nlines\0C==\nunset D\n', { D: '1' }), {
    A: '1',
    B: 'two\nlines',
    C: '=',
    D: null,
  });
});

test('an inherited value with line breaks is known again', () => {
  assert.deepEqual(changes('A=x\nB=y\nC=1\n', { A: 'x\nB=y' }), { C: '1' });
});

test('an exported bash function is passed over, here-document and all', () => {
  const output = 'BASH_FUNC_f%%=() {  cat <<END\n}\nA=inside\nEND\n echo $((1<<shift))\n}\nB=1\n';
  assert.deepEqual(changes(output), { B: '1' });
});

test('stray lines are numbered', () => {
  assert.deepEqual(read('hello\n\n# fine\nA=1\n1B=2\n').strayLines, [1, 5]);
});

test('a flood of stray lines is counted only so far, and the records in it apply', () => {
  const flood = 'stray\n'.repeat(2 * MOST_STRAY_LINES);
  const printed = read(`${flood}A=1\n${flood}\x1b[0mB=2\n${flood}unset C\n1 x=3\n`, { C: '1', '1 x': '3' });
  assert.deepEqual(Object.fromEntries(printed.changes), { A: '1', B: '2', C: null });
  assert.deepEqual([printed.strayLines.length, printed.unprinted], [MOST_STRAY_LINES, []]);
});

test('reading gives up when time has run out', () => {
  assert.equal(
    new OutputReader(fromRecord({})).read('A=1\n'.repeat(5000), () => true),
    undefined,
  );
});

test('the first line names the interpreter', () => {
  const parse = (script) => {
    const shebang = parseShebang(script);
    return { ...shebang, shell: identifyShell(files, shebang, '/nowhere/sh') };
  };
  assert.deepEqual(parse('echo'), { command: '/bin/sh', args: [], shell: posix });
  assert.deepEqual(parse('#!/usr/bin/env -S bash -eu\n'), { command: 'bash', args: ['-eu'], shell: bash });
  assert.deepEqual(parse('#! /usr/bin/python3'), { command: '/usr/bin/python3', args: [], shell: undefined });
});

test('settings add up over lines, and a wrong one is reported with its line', () => {
  const text =
    '# envshim: once timeout=1.5s watch="a b"\n## envshim: exports\n#envshim: cache=soon publish=sway,niri watch=c';
  const { settings, problems } = parseSettings(undefined, { path: 'script', text });
  assert.deepEqual(settings, {
    exports: false,
    once: true,
    quiet: false,
    envWins: false,
    live: [],
    timeout: 1500,
    watch: ['a b', 'c'],
    publish: ['sway', 'niri'],
    keep: [],
  });
  assert.deepEqual(
    problems.map(({ line, cause }) => [line, cause]),
    [[3, '"cache=soon" is no valid setting']],
  );
});

test('durations are written as they are read', () => {
  for (const text of ['500ms', '2s', '5m', '1h', '7d']) assert.equal(formatDuration(parseDuration(text)), text);
  for (const text of ['', '5', '0s', '-1s', '1w']) assert.equal(parseDuration(text), undefined);
});
