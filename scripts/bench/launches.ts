import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import which from 'which';
import { NODE_LAUNCHER } from '../build/places.ts';
import { COMMENTS_OF_4_KB, createHome, EXPORTS, PRINTENV, proveDelivery, type Setup, shimmed } from './homes.ts';
import { type Contender, printTable, race } from './measure.ts';
import { MINIMAL_SHIM, MINIMAL_STATIC_SHIM } from './programs.ts';

export function compareLaunches(): void {
  const rows = race(
    [
      { name: 'no shim', argv: ['/bin/true'], env: createHome({}).env },
      shimmed('minimal shim, `printenv` script', { script: PRINTENV, launcher: MINIMAL_SHIM }),
      shimmed('minimal shim, static, `printenv` script', { script: PRINTENV, launcher: MINIMAL_STATIC_SHIM }),
      wrapper('`sh` wrapper', `${EXPORTS}exec ~/real/app "$@"`),
      wrapper(
        '`sh` wrapper that runs the `printenv` script',
        'IFS="\n"; export $(/bin/sh -s <~/script); exec ~/real/app "$@"',
      ),
      shimmed('envshim, `printenv` script', { script: PRINTENV }),
      shimmed('envshim, `exports`', { script: `# envshim: exports\n${EXPORTS}` }),
      shimmed('envshim, `env` file', { envFile: EXPORTS }),
      shimmed('envshim, cache hit', { script: `${PRINTENV}# envshim: cache=1h\n` }),
      shimmed('envshim, nested under `once`', { script: `${PRINTENV}# envshim: once\n`, nested: true }),
      shimmed('the same with a 4 KB script', {
        script: `${PRINTENV}# envshim: once\n${COMMENTS_OF_4_KB}`,
        nested: true,
      }),
      ...direnv(),
      shimmed('envshim, Node launcher, `printenv` script', { script: PRINTENV, launcher: NODE_LAUNCHER }),
    ],
    40,
  );
  printTable('Launch of `true`', rows, 1);
  const crowded = { script: PRINTENV, variables: 500 };
  const contenders = [shimmed('minimal shim', { ...crowded, launcher: MINIMAL_SHIM }), shimmed('envshim', crowded)];
  printTable('With 500 variables and the `printenv` script', race(contenders, 40));
}

export function compareSizes(): void {
  const assignments = (count: number): string =>
    Array.from({ length: count }, (_, index) => `N${index}=value\n`).join('');
  const sizes: [string, number, (size: number) => Setup][] = [
    ['inherited variables', 500, (variables) => ({ script: PRINTENV, variables })],
    ['lines of script', 1000, (size) => ({ script: `# envshim: exports\n${EXPORTS}${assignments(size)}` })],
    ['records printed', 1000, (size) => ({ script: `${PRINTENV}seq -f N%g=value ${size}` })],
    ['lines of `env`', 1000, (size) => ({ envFile: EXPORTS + assignments(size) })],
    ['PATH entries', 100, (emptyPathEntries) => ({ script: PRINTENV, emptyPathEntries })],
  ];
  console.log('\n| Ten times the input | Time | Peak memory |\n| --- | ---: | ---: |');
  for (const [what, size, setup] of sizes) {
    const [small, large] = race(
      [size, 10 * size].map((each) => shimmed(what, setup(each))),
      6,
    );
    const growth = (key: 'milliseconds' | 'megabytes'): string =>
      `${((large?.[key] ?? 0) / (small?.[key] ?? 1)).toFixed(1)}×`;
    console.log(`| ${size} to ${10 * size} ${what} | ${growth('milliseconds')} | ${growth('megabytes')} |`);
  }
}

function wrapper(name: string, body: string): Contender {
  const { home, env } = createHome({ 'shims/app': `#!/bin/sh\n${body}\n`, script: PRINTENV });
  const contender = { name, argv: [join(home, 'shims/app')], env };
  proveDelivery(contender);
  return contender;
}

function direnv(): Contender[] {
  const program = which.sync('direnv', { nothrow: true });
  if (!program) {
    console.error('direnv is not installed, so its row is left out');
    return [];
  }
  const { home, env } = createHome({ '.envrc': EXPORTS });
  execFileSync(program, ['allow', home], { env });
  const contender = { name: '`direnv exec`', argv: [program, 'exec', home, 'app'], env };
  proveDelivery(contender);
  return [contender];
}
