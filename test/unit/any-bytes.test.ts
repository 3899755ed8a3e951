import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readEnvironmentD } from '../../src/formats/environment-d.ts';
import { readEtcEnvironment, readPamEnvironment } from '../../src/formats/pam.ts';
import { lineOf, spell } from '../../src/formats/template.ts';
import { toBytes } from '../../src/hosts/node/bytes.ts';
import { fromRecord } from '../../src/hosts/node/records.ts';
import { isVariableName } from '../../src/launch/base/environment.ts';
import { parseEnvSyntax } from '../../src/launch/config/env-syntax.ts';
import { expand } from '../../src/launch/config/expand.ts';
import { parseSettings } from '../../src/launch/config/settings.ts';
import { decodeText } from '../../src/launch/config/text.ts';
import { parseShebang } from '../../src/launch/script/interpreter.ts';
import { OutputReader } from '../../src/launch/script/output.ts';
import { parseDeclarations } from '../../src/launch/script/shells/declarations.ts';
import { readDotEnv } from '../../src/migrate/import/dot-env.ts';
import { forAll, garbage, text, value } from '../support/arbitraries.ts';
import { savedForms } from '../support/samples.ts';

const scope = { home: '/home', lookUp: () => undefined };
const isBytes = (string) => Buffer.from(string, 'latin1').toString('latin1') === string;

test('any bytes decode to bytes', () => forAll(garbage, (bytes) => assert.ok(isBytes(decodeText(bytes)))));

test('any text reads the same however it was saved', () => {
  forAll(text, (each) => {
    const plain = `A=${each.replaceAll('\r', '')}.\n`;
    for (const saved of Object.values(savedForms(plain)))
      assert.equal(decodeText(Buffer.from(saved).toString('latin1')).trimEnd(), toBytes(plain).trimEnd());
  });
});

test("any bytes as a script's output give valid records", () => {
  forAll(garbage, (bytes) => {
    const { changes } = new OutputReader(fromRecord({ A: 'x\ny' })).read(bytes, () => false);
    for (const [name, each] of changes) assert.ok(isVariableName(name) && !each?.includes('\0'));
  });
});

test('any bytes as an export table give bytes', () => {
  forAll(garbage, (bytes) => assert.ok([...parseDeclarations(`export A=${bytes}`).values()].every(isBytes)));
});

test('any bytes as a script give an interpreter and usable settings', () => {
  forAll(garbage, (bytes) => {
    assert.equal(typeof parseShebang(`#!${bytes}`).command, 'string');
    const { timeout = 1 } = parseSettings(undefined, { path: '', text: `# envshim: timeout=${bytes}` }).settings;
    assert.ok(timeout > 0);
  });
});

test('any bytes as an env file give valid names, or mistakes on lines that exist', () => {
  forAll(garbage, (bytes) => {
    for (const statement of parseEnvSyntax(`A=${bytes}`)) {
      assert.ok(statement.line <= bytes.split('\n').length);
      if ('name' in statement)
        assert.ok(isVariableName(statement.name) && isBytes(expand(statement, scope)?.value ?? ''));
    }
  });
});

test('any value survives being written to the env file', () => {
  forAll(value, (each) =>
    assert.equal(expand(parseEnvSyntax(decodeText(`A=${spell([each])}\n`))[0], scope).value, each),
  );
});

for (const read of [readDotEnv, readEnvironmentD, readEtcEnvironment, readPamEnvironment]) {
  test(`whatever ${read.name} makes of any bytes is one valid line of the env file`, () => {
    forAll(garbage, (bytes) => {
      for (const statement of read(`A=${bytes}\nB DEFAULT=${bytes}`).filter((each) => 'name' in each)) {
        const [first, ...others] = parseEnvSyntax(lineOf(statement));
        assert.deepEqual([first.name, typeof expand(first, scope)?.value, others], [statement.name, 'string', []]);
      }
    });
  });
}
