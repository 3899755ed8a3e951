// Seeded random files, read by the reader and run by the real shell.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { after, test } from 'node:test';
import fc from 'fast-check';
import { isShellsOwn, readShell } from '../../src/shell/reader/read.ts';
import { expandPieces } from '../../src/shell/reader/words.ts';
import { forAll } from '../support/arbitraries.ts';
import { needs, program } from '../support/machine.ts';

const HOME = mkdtempSync(`${tmpdir()}/envshim-reader-`);
after(() => rmSync(HOME, { recursive: true }));

const NAMES = ['A', 'B', 'C'];
const OTHERS_HOME = /~(\\\n)*\w/;
const GIVEN = { HOME, X: 'x  y', EMPTY: '' };

/** In a form, NAME, VALUE and INNER stand for a random name, value and simple statement. */
const BOURNE = {
  pieces: [
    ...[
      'a',
      '/b',
      ':',
      '=',
      '~',
      '~/c',
      ':~',
      'a#b',
      '*',
      '\\ ',
      '\\$X',
      '\\~',
      '\\\\',
      '\\\n',
      '""',
      "''",
      "'$X \"\\'",
    ],
    ...['"a  b"', '"~"', '"\\"\\$\\a"', '"a\\\nb"', '"\nC=1 # \n"', "$'\\t\\x41\\''", '$X/', '"$A"', '${B}', '"$U"'],
    ...['${U:-d}', '${EMPTY-d}', '${A:+:$A}', '"${U:-a b}"', '${U:-"$X"}', '${U:-~/d}', `"\${U:-'q'}"`, '${B+\\}}'],
  ],
  simple: [
    ...['NAME=VALUE', 'NAME=VALUE', 'export NAME=VALUE', 'NAME+=VALUE', 'NAME=VALUE NAME=VALUE', 'export NAME'],
    ...['typeset -x NAME=VALUE', 'declare -x NAME=VALUE', 'declare NAME=VALUE', 'export "NAME=$X"', "export 'NAME'=q"],
    ...['export \\\n NAME=VALUE', 'unset NAME', 'unset -v NAME NAME', 'NAME=VALUE true', ': NAME=VALUE'],
    ...[': "${NAME:=d}"', 'set -a', 'set +a', 'set -o allexport', 'set -- -a', 'builtin export NAME=q'],
  ],
  compound: [
    ...[
      'INNER; INNER',
      'INNER # ; A=1',
      '# INNER_LINE',
      '{ INNER; }',
      '{ INNER\n} >/dev/null',
      '( INNER )',
      'INNER | true',
    ],
    ...[
      'f() { INNER; }',
      'function g {\nINNER\n}',
      ': "$(INNER\n)"',
      ": <<'END'\nINNER\nEND",
      ': <<-END\n\tA=1\n\tEND',
    ],
    ...['true && INNER', 'false && INNER', 'if true; then INNER; fi', 'if false\nthen INNER\nfi'],
    ...['while false; do INNER; done', 'case false in a) INNER;; esac'],
  ],
  report: (name) => `printf '%s\\0' "\${${name}+=$${name}}"`,
};

const BASH = {
  ...BOURNE,
  pieces: [...BOURNE.pieces, '$"l"'],
  simple: [...BOURNE.simple, 'set -o pipefail -a', 'set -a -- b', 'NAME={a,b}', 'export -- NAME=VALUE'],
};

/** zsh gives a meaning of its own to a `=` in front, and to a `:` after a name. It sets an unset name that it is to export. */
const ZSH = {
  ...BOURNE,
  pieces: ['a', '/b', '\\ ', '""', "'$X'", '"a  b"', "$'\\t'", '$X/', '"$A"', '${B}', '${U:-d}', ':~/c'],
  simple: [
    ...BOURNE.simple.map((form) => form.replace(/^export NAME$/, '{ B=VALUE; export B; }')),
    'setopt all_export',
    'unsetopt allexport',
  ],
};

const FISH = {
  pieces: [
    'a',
    '/b',
    'a#b',
    '\\ ',
    '\\$X',
    '\\t',
    '""',
    "'$X \\' \\a'",
    '"a  b"',
    '"\\"\\$\\a"',
    '$X/',
    '"$A"',
    '{$X}',
  ],
  simple: [
    ...['set -gx NAME VALUE', 'set -gx NAME ~/VALUE', 'set --global --export NAME VALUE', 'set -gx NAME \\\n VALUE'],
    ...['export NAME=VALUE', 'set -e NAME', 'set -q NAME', 'NAME=VALUE true', 'true set NAME VALUE'],
  ],
  compound: [
    ...['INNER; INNER', 'INNER # ; set A 1', '# INNER_LINE', 'begin; INNER; end', 'function f\nINNER\nend'],
    ...['true; and INNER', 'false && INNER', 'if true; INNER; end', 'if false\nINNER\nend'],
  ],
  report: (name) => `if set -q ${name}; printf '=%s\\0' "$${name}"; else; printf '\\0'; end`,
};

for (const [shell, flag, syntax, grammar, runs] of [
  ['bash', '--norc', 'sh', BASH, 1000],
  ['zsh', '-f', 'zsh', ZSH, 200],
  ['fish', '--no-config', 'fish', FISH, 100],
])
  test(`the reader agrees with ${shell} on what is set, exported, and to which value`, needs(shell), () => {
    const agrees = (text) => assert.deepEqual(byReader(text, syntax), byShell(text, shell, flag, grammar));
    forAll(filesOf(grammar), agrees, runs);
  });

function filesOf({ pieces, simple, compound }) {
  const filled = (forms, holes) =>
    fc.constantFrom(...forms).chain((form) => {
      const parts = form.split(/(NAME|VALUE|INNER_LINE|INNER)/).map((part) => holes[part] ?? fc.constant(part));
      return fc.tuple(...parts).map((all) => all.join(''));
    });
  const VALUE = fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 3 })
    .map((all) => all.join(''))
    .filter((value) => !OTHERS_HOME.test(value));
  const INNER = filled(simple, { NAME: fc.constantFrom(...NAMES), VALUE });
  const outer = filled(compound, { INNER, INNER_LINE: INNER.map((text) => text.replaceAll('\n', ' ')) });
  // The reader takes a `set -a` for done, whatever its condition.
  const decidable = outer.filter((text) => !/false.*(set [-+]|setopt)/s.test(text));
  return fc.array(fc.oneof(INNER, decidable), { minLength: 1, maxLength: 8 }).map((lines) => lines.join('\n'));
}

/** The only conditions in these files are `true` and `false`. */
function byReader(text, syntax) {
  const { assignments, errorLine } = readShell(text, syntax);
  assert.equal(errorLine, undefined);
  const values = new Map(Object.entries(GIVEN));
  const exported = new Set();
  const lookUp = (name) => values.get(name) ?? null;
  for (const { name, operation, value, isExported, command } of assignments.filter(isShellsOwn)) {
    if (command.conditions.some((condition) => condition.text === 'false')) continue;
    if (operation === 'default' && lookUp(name)) continue;
    const written = value.map(({ pieces }) => expandPieces(pieces, lookUp) ?? '(unknown)').join(' ');
    if (operation === 'unset') for (const each of [values, exported]) each.delete(name);
    else if (operation !== 'export') values.set(name, (operation === 'append' ? (lookUp(name) ?? '') : '') + written);
    if (isExported) exported.add(name);
  }
  return NAMES.map((name) => ({ name, value: lookUp(name), isExported: exported.has(name) && values.has(name) }));
}

function byShell(text, shell, flag, { report }) {
  writeFileSync(`${HOME}/file`, [text, ...NAMES.map(report), '/usr/bin/env -0\n'].join('\n'));
  const options = { env: GIVEN, cwd: HOME, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] };
  const fields = execFileSync(program(shell), [flag, 'file'], options).split('\0');
  return NAMES.map((name, at) => ({
    name,
    value: fields[at] ? fields[at].slice(1) : null,
    isExported: fields.some((field) => field.startsWith(`${name}=`)),
  }));
}
