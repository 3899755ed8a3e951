import assert from 'node:assert/strict';
import { test } from 'node:test';
import dotenv from 'dotenv';
import fc from 'fast-check';
import { parseEnvSyntax } from '../../src/launch/config/env-syntax.ts';
import { expand } from '../../src/launch/config/expand.ts';
import { forAll, textOf } from '../support/arbitraries.ts';

const scope = { home: '/home', lookUp: (name) => ({ SET: 'x', EMPTY: '', TRICKY: '$SET' })[name] };
const read = (text) =>
  Object.fromEntries(
    parseEnvSyntax(text).map((each) =>
      'cause' in each ? [each.line, 'mistake'] : [each.name, expand(each, scope)?.value],
    ),
  );

test('references, defaults and the home are expanded once', () => {
  const expected = {
    '$SET/${SET}$NONE': 'x/x',
    '${EMPTY:-${NONE:-~/d}}': '/home/d',
    '${SET:+y}${EMPTY:+z}': 'y',
    $TRICKY: '$SET',
    '\\$SET $1 $': '$SET $1 $',
    "'$SET ~/'": '$SET ~/',
    '"~/a ~/b"': '/home/a ~/b',
    '${SET': undefined,
  };
  for (const [written, value] of Object.entries(expected))
    assert.deepEqual(read(`A=${written}`), { A: value }, written);
});

test('# starts a comment only after a blank', () => {
  assert.deepEqual(read('A=#ff0000\nB=http://h/#top # note\nC= # nothing'), {
    A: '#ff0000',
    B: 'http://h/#top',
    C: '',
  });
});

test('a quote that never closes costs its own line only', () => {
  assert.deepEqual(read('A="open\nwords\nB="closed"'), { 1: 'mistake', 2: 'mistake', B: 'closed' });
});

test('the parser agrees with dotenv on the syntax that they share', () => {
  const quoted = (quote, more) =>
    textOf(['a', ' ', '#', '=', '\n', 'é', '\\n', ...more]).map((inside) => quote + inside + quote);
  const line = fc.tuple(
    fc.constantFrom('', 'export ', '  ', '# note\n', '\n'),
    fc.constantFrom('A', 'B_2', 'c.d-e'),
    fc.constantFrom('=', ' = '),
    fc.oneof(
      textOf(['a', 'b c.', '=', '/', '\\n']),
      fc.constant("it's"),
      quoted("'", ['"', '$SET']),
      quoted('"', ["'"]),
      fc.constant('"a `"'),
    ),
    fc.constantFrom('\n', ' \n', ' # note\n'),
  );
  forAll(fc.array(line), (lines) => {
    const text = lines.flat().join('');
    assert.deepEqual(read(text), { ...dotenv.parse(text) });
  });
});

test('after export, a doubled backslash and a # behind a quote are read as bash reads them', () => {
  assert.deepEqual(read('export A=a\\\\b\nexport B="a"#b\nC=a\\\\b\nD="a"#b\nexport E=C:\\dir'), {
    A: 'a\\b',
    B: 'a#b',
    C: 'a\\\\b',
    D: 'a',
    E: 'C:\\dir',
  });
});
