import assert from 'node:assert/strict';
import dotenv from 'dotenv';
import { readEnvironmentD } from '../../src/formats/environment-d.ts';
import { formatChanges } from '../../src/formats/print.ts';
import { spell } from '../../src/formats/template.ts';
import { toBuffer, toBytes, toText } from '../../src/hosts/node/bytes.ts';
import { shellQuote } from '../../src/launch/script/shells/posix.ts';
import { forAll, SYNTAX, text, textOf, value, variablesOf } from '../support/arbitraries.ts';
import { BOURNE_SHELLS } from '../support/samples.ts';
import { onNativeLauncher, scenario } from '../support/sandbox.ts';
import { GENERATOR, readWithSystemd } from '../support/systemd.ts';

const ROUNDS = 12;
const LOCALES = [{}, { LANG: 'C.UTF-8' }];

function assertDelivered({ bytes }, variables) {
  const entries = bytes.split('\0').filter((entry) => /^V\d+=/.test(entry));
  assert.deepEqual(entries.sort(), [...variables].map(([name, each]) => `${name}=${each}`).sort());
}

function writeAs(box, format, variables) {
  const printed = formatChanges(variables, format);
  assert.deepEqual(printed.leftOut, []);
  return box.write('printed', toBuffer(printed.text));
}

for (const [shell, firstLine] of Object.entries({ ...BOURNE_SHELLS, fish: '#!/usr/bin/fish' })) {
  const endings = shell === 'fish' ? ['# envshim: exports'] : ['# envshim: exports', 'printenv', 'printenv -0'];
  onNativeLauncher(
    `any values survive print, a ${shell} script and the way back`,
    (box) => {
      forAll(
        variablesOf(value),
        (variables) => {
          const printed = writeAs(box, shell === 'fish' ? 'fish' : 'sh', variables);
          for (const ending of endings) {
            box.script(`. ${printed}\n${ending}`, firstLine);
            for (const locale of LOCALES) assertDelivered(box.launch(locale).quiet(), variables);
          }
        },
        ROUNDS,
      );
    },
    { requires: [shell] },
  );

  onNativeLauncher(
    `any inherited values get past a ${shell} script`,
    (box) => {
      forAll(
        variablesOf(value),
        (variables) => {
          box.write(
            'start',
            toBuffer(
              `exec env ${[...variables].map((entry) => shellQuote(entry.join('='))).join(' ')} app /proc/self/environ`,
            ),
          );
          for (const ending of endings) {
            box.script(ending, firstLine);
            for (const env of LOCALES) assertDelivered(box.run(['sh', 'start'], { env }).quiet(), variables);
          }
        },
        ROUNDS,
      );
    },
    { requires: [shell] },
  );
}

const READERS = {
  json: (_, printed) => JSON.parse(printed),
  dotenv: (_, printed) => dotenv.parse(printed),
  systemd(box, printed) {
    box.write('.config/environment.d/zz.conf', printed);
    return readWithSystemd(box);
  },
};

for (const [format, read] of Object.entries(READERS)) {
  scenario(
    `any text is read back from the ${format} format, or else reported`,
    (box) => {
      forAll(
        variablesOf(text),
        (variables) => {
          const { text: printed, leftOut } = formatChanges(
            new Map([...variables].map(([name, each]) => [name, toBytes(each)])),
            format,
          );
          const readBack = Object.entries(read(box, toText(printed))).filter(([name]) => /^V\d+$/.test(name));
          assert.deepEqual(
            new Map(readBack),
            new Map([...variables].filter(([name]) => !leftOut.some((each) => each.name === name))),
          );
        },
        60,
      );
    },
    { requires: format === 'systemd' ? [GENERATOR] : [] },
  );
}

scenario(
  'import and systemd agree on any environment.d file',
  (box) => {
    forAll(
      variablesOf(textOf([...SYNTAX.filter((piece) => piece !== '\nB='), '}', '${HOME', '${HOME:+', '${NONE:-'])),
      (variables) => {
        const file = `A=set\n${[...variables].map((entry) => entry.join('=')).join('\n')}\n`;
        box.write('.config/environment.d/zz.conf', file);
        box.envFile(
          readEnvironmentD(file)
            .flatMap(({ name, value: template }) => (name ? `${name}=${spell(template)}\n` : []))
            .join(''),
        );
        const systemd = readWithSystemd(box);
        box
          .launch()
          .quiet()
          .has(Object.fromEntries([...variables.keys()].map((name) => [name, systemd[name]])));
      },
      150,
    );
  },
  { requires: [GENERATOR] },
);
