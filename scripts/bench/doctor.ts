import { COMMAND } from '../build/places.ts';
import { homeWithNode } from './commands.ts';
import { type Contender, printTable, race } from './measure.ts';

const [SCRIPT, ENV] = ['.config/envshim/script', '.config/envshim/env'];

/** The profile overwrites every name after the hook, so that doctor has to trace it. */
const PLACES: Record<string, (text: string) => Record<string, string>> = {
  script: (text) => ({ [SCRIPT]: `#!/bin/sh\n# envshim: exports once\n${text}` }),
  env: (text) => ({ [ENV]: text }),
  'env and profile': (text) => ({
    [ENV]: text,
    '.profile': `eval "$(${COMMAND} hook bash)"\n${text.replaceAll('=', '=/other')}`,
  }),
};

/** A chain's values do not grow along it, since together they would be too large for any program. */
const SHAPES = [
  { what: 'lines', usual: 2000, lineAt: (at: number) => `export A${at}=/opt/${at}` },
  { what: 'chained references', usual: 200, lineAt: (at: number) => `export A${at + 1}=\${A${at}}` },
];

export function compareDoctors(): void {
  for (const { what, usual, lineAt } of SHAPES)
    for (const [place, filesWith] of Object.entries(PLACES)) {
      const doctorOn = (count: number): Contender => {
        const lines = Array.from({ length: count }, (_, at) => lineAt(at));
        const { env } = homeWithNode(filesWith(`export A0=/a\n${lines.join('\n')}\n`));
        return { name: `${count} ${what}`, argv: [COMMAND, 'doctor'], env: { ...env, SHELL: '/bin/bash' } };
      };
      printTable(`\`envshim doctor\`, ${place}`, race([doctorOn(usual), doctorOn(usual * 10)], 3, 1));
    }
}
