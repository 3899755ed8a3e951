import { execFileSync } from 'node:child_process';
import which from 'which';
import { NATIVE_LAUNCHER } from '../build/places.ts';
import { createHome, EXPORTS } from './homes.ts';
import { type Contender, race } from './measure.ts';

const PROMPTS = 100;

/** What each hook adds to a prompt of bash while nothing changes. */
export function comparePrompts(): void {
  const direnv = which.sync('direnv', { nothrow: true });
  if (!direnv) {
    console.error('direnv is not installed, so the prompts are left out');
    return;
  }
  const contenders = [
    typing('no hook', EXPORTS),
    typing('`direnv hook bash`', `direnv allow; eval "$(direnv hook bash)"`),
    typing('`envshim hook bash`', `eval "$('${NATIVE_LAUNCHER}' hook bash)"`),
  ];
  const [bare, ...hooked] = race(contenders, 7, 1);
  const costs = hooked.map(({ milliseconds }) => (milliseconds - (bare?.milliseconds ?? 0)) / PROMPTS);
  console.log('\n| Added to a prompt | ms | Ratio |\n| --- | ---: | ---: |');
  costs.forEach((cost, index) => {
    console.log(`| ${hooked[index]?.name} | ${cost.toFixed(2)} | ${(cost / (costs[0] ?? 1)).toFixed(2)} |`);
  });
}

/** A bash that exits 0 only if the variables have arrived. */
function typing(name: string, firstLine: string): Contender {
  const { env } = createHome({
    '.config/envshim/script': `# envshim: exports once\n${EXPORTS}`,
    '.envrc': EXPORTS,
    keys: `${firstLine}${'\n'.repeat(PROMPTS)}[ "$EDITOR" = vi ]\n`,
  });
  const argv = [which.sync('setsid'), '-w', '/bin/sh', '-c', 'exec bash --norc -i <keys 2>/dev/null'];
  execFileSync(argv[0] ?? '', argv.slice(1), { env, cwd: env.HOME });
  return { name, argv, env };
}
