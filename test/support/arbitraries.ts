import fc from 'fast-check';

/** Seeded, so that a failure can be repeated. */
export function forAll(arbitrary, predicate, numRuns = 500) {
  fc.assert(
    fc.property(arbitrary, (value) => void predicate(value)),
    { seed: 20_26, numRuns },
  );
}

export function textOf(pieces, maxLength = 12) {
  return fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' }).map((parts) => parts.join(''));
}

/** The pieces that one syntax or another gives a meaning. */
export const SYNTAX = [
  ...'\'"`\\$#={}:-+~/ \t\n\r;@!*%()',
  'A',
  'B',
  'n',
  '${',
  '${A',
  '$A',
  ':-',
  ':+',
  '\nB=',
  'export ',
  'unset ',
];

export const text = textOf([...SYNTAX, 'é', '€', '\x01', '\x1b', '\x7f']);

/** Any value that an environment can hold, with one character per byte. */
export const value = fc.oneof(
  textOf([...SYNTAX, '\xff', '\xc3\xa9', '\x81', '\x83', '\x01', '\x7f']),
  fc.array(fc.integer({ min: 1, max: 255 })).map((codes) => String.fromCharCode(...codes)),
);

export const garbage = fc.oneof(
  textOf(
    [
      ...SYNTAX,
      '\0',
      '\xff\xfe',
      '\xef\xbb\xbf',
      '\x1b[',
      '#!',
      '# envshim:',
      ' DEFAULT=',
      "$'",
      'declare -x ',
      'BASH_FUNC_f%%=() {',
    ],
    40,
  ),
  fc.uint8Array({ maxLength: 200 }).map((codes) => String.fromCharCode(...codes)),
);

/** Many values at once, since each round costs a process. */
export function variablesOf(arbitrary) {
  return fc
    .array(arbitrary, { maxLength: 40, size: 'max' })
    .map((values) => new Map(values.map((each, index) => [`V${index}`, each])));
}
