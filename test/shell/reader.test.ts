import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readShell } from '../../src/shell/reader/read.ts';
import { expandPieces } from '../../src/shell/reader/words.ts';

const lookUp = (name) => ({ HOME: '/h', X: 'x' })[name] ?? null;

/** Each assignment as `line name operation value`, and then its traits. */
function summary(text, syntax) {
  return readShell(text, syntax).assignments.map(({ line, name, operation, value, isExported, scope, command }) =>
    [
      line,
      name,
      operation,
      value.map(({ pieces }) => expandPieces(pieces, lookUp) ?? '?').join(','),
      isExported && 'exported',
      scope !== 'shell' && scope,
      command.runsIn !== 'shell' && command.runsIn,
      command.conditions.length > 0 && 'conditional',
    ]
      .filter(Boolean)
      .join(' '),
  );
}

const CASES = [
  ['sh', 'export A=1 B="$X y"', '1 A set 1 exported', '1 B set x y exported'],
  ['sh', 'A=~/a:~/b:"~/c"; export A', '1 A set /h/a:/h/b:~/c', '1 A export exported'],
  ['sh', 'export "A=$X" \\\n  B=*.c', '1 A set x exported', '2 B set *.c exported'],
  ['sh', "echo 'A=1' # B=2\ncat <<END\nC=3\nEND"],
  ['sh', 'A=1 make; (B=2); f() { C=3; }', '1 A set 1 exported command', '1 B set 2 subshell', '1 C set 3 function'],
  ['sh', '[ -d x ] && A=1\ncase $X in x) B+=2;; esac', '1 A set 1 conditional', '2 B append 2 conditional'],
  ['sh', 'set -a\nA=1\nset +a\nB=${U:=d}', '2 A set 1 exported', '4 U default d', '4 B set d'],
  ['sh', 'declare -xi N=4; export -f f; unset -f f; unset A', '1 N set 4 exported', '1 A unset'],
  ['sh', 'A={a,b}; export B={a,b}', '1 A set {a,b}', '1 B set ? exported'],
  ['sh', 'set -A list\nA=1\nset -a -- x\nB=1', '2 A set 1', '4 B set 1 exported'],
  ['sh', 'A=1\nif then\nB=2', '1 A set 1'],
  ['zsh', 'path=(~/bin $X)\npath+=(/z)', '1 PATH set /h/bin,x', '2 PATH append /z'],
  ['zsh', 'for f in a/*(N); source $f\nexport A=1', '2 A set 1 exported'],
  ['zsh', 'if [[ -n $X ]] {\n  A=1\n}\nB=2', '2 A set 1 conditional', '4 B set 2'],
  ['fish', 'set -gx A a $X\nset -Ux B ~/b', '1 A set a,x exported', '2 B set /h/b exported universal'],
  ['fish', 'set -q A\nor set -x A (date)\nset -e B', '2 A set ? exported conditional', '3 B unset'],
  ['fish', 'fish_add_path -ga /z; export A="$X"', '1 PATH append /z exported', '1 A set x exported'],
  ['fish', 'function f\n  set -l A 1\nend', '2 A set 1 local function'],
  ['fish', 'SETUVAR --export A:a\\x2db\\x1ec', '1 A set a-b,c exported universal'],
  ['fish', 'set -x A 1\nif true'],
];

for (const [syntax, text, ...expected] of CASES)
  test(`${syntax}: ${JSON.stringify(text)}`, () => assert.deepEqual(summary(text, syntax), expected));

test('a syntax error has a line, and makes the rest unknown', () => {
  const { statements, errorLine } = readShell('A=1\nB="2\nC=3\n');
  assert.deepEqual([statements.map(({ kind }) => kind), errorLine], [['command', 'unknown'], 2]);
});

test('blocks that are nested beyond the stack are unknown', () => {
  for (const [syntax, opening] of [
    ['sh', '{ '],
    ['fish', 'begin; '],
  ])
    assert.equal(readShell(opening.repeat(50_000), syntax).statements.at(-1).kind, 'unknown');
});

test('each part of a huge chain is conditional, and holds few conditions', () => {
  const counts = readShell(`true${' && A=1'.repeat(5000)}`).assignments.map(({ command }) => command.conditions.length);
  assert.equal(counts.filter((count) => count > 0 && count <= 101).length, 5000);
});
