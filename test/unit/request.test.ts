import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { COMMANDS, FLAGS } from '../../src/cli/catalogue.ts';
import { parseArguments } from '../../src/cli/parse.ts';
import { plainRequest, type Request } from '../../src/cli/request.ts';

const ODD_WORDS = [
  '',
  '-',
  '--',
  '-1',
  '1',
  '0x1f',
  '1e3',
  'true',
  'false',
  'help',
  '"a"',
  "'a'",
  'a b',
  'a\n-b',
  '=',
  '_',
];
const USUAL_WORDS = ['A=1', 'A=-1', 'A', 'bash', 'env', 'json', 'skip', '~/x', '--no-json', '--json=false', '--dryRun'];

/** Less the other spellings under which yargs repeats them. */
function essentials(request: Request | undefined): unknown {
  const options = Object.entries(request?.options ?? {}).filter(([key]) => /^[a-z]+$/i.test(key));
  return [request?.command, Object.fromEntries(options)];
}

test('a command line that is read without yargs means the same to yargs', () => {
  const lines = fc.constantFrom(...COMMANDS).chain(({ name, flags }) => {
    const word = fc.oneof(
      fc.constantFrom('--json', ...flags.map((flag) => `--${flag}`)),
      fc.constantFrom(...USUAL_WORDS, ...ODD_WORDS),
    );
    return fc.array(word, { maxLength: 4 }).map((rest) => [name, ...rest]);
  });
  let compared = 0;
  for (const words of fc.sample(lines, { numRuns: 5000, seed: 1 })) {
    let plain: Request | undefined;
    try {
      plain = plainRequest(words);
    } catch (error) {
      assert.throws(() => parseArguments(words), error as Error);
    }
    if (!plain) continue;
    compared++;
    assert.deepEqual(essentials(plain), essentials(parseArguments(words)), JSON.stringify(words));
  }
  assert.ok(compared > 500);
});

test('every flag of every command is read without yargs', () => {
  for (const { name, flags, operands } of COMMANDS)
    for (const flag of flags) {
      const { takes } = FLAGS[flag];
      const value = typeof takes === 'object' ? takes.slice(0, 1) : takes ? ['x'] : [];
      const words = [name, `--${flag}`, ...value, ...(operands?.least ? ['x'] : [])];
      assert.deepEqual(essentials(plainRequest(words)), essentials(parseArguments(words)));
    }
});
