import fc from 'fast-check';

export const NAMES = ['A', 'P', 'U'];
export const GIVEN = { A: 'was', P: '/p' };

const REFERENCES = ['${P}', '$A/', '${U-d}', '${P+d}', '${U:=d}', '${U:-"a b"}', '${P:+$P:}', '${U:-~/d}'];
const QUOTED = ['"$HOME/b"', '"a  b"', "'$x \"'", "''", '"\\$\\"\\\\"', "\\'", '\\ ', '"${U:-"q"}"', '"x #y"'];

const name = fc.constantFrom(...NAMES);
const word = fc.array(fc.constantFrom('x', '/bin', ':', ':~/t', ...REFERENCES, ...QUOTED), { maxLength: 4 });
const assignment = fc
  .tuple(name, fc.constantFrom('=', '+='), word, fc.constantFrom('', ';', ' # note'))
  .map(([target, operator, pieces, end]) => `export ${target}${operator}${pieces.join('')}${end}`);
const declaration = fc.tuple(fc.constantFrom('unset', 'export'), name).map((words) => words.join(' '));

/** A few lines as a profile has them, with no code in them. */
export const shellLines = fc
  .array(fc.oneof({ arbitrary: assignment, weight: 5 }, declaration), { minLength: 1, maxLength: 4 })
  .map((lines) => `${lines.join('\n')}\n`);
