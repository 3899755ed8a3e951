import { execFileSync } from 'node:child_process';
import which from 'which';
import { toRecord } from '../../src/hosts/node/records.ts';
import { NATIVE_LAUNCHER } from '../build/places.ts';
import { COMMENTS_OF_4_KB, createHome, EXPORTS } from './homes.ts';
import { type Contender, race } from './measure.ts';

const PROMPTS = 200;

const ROWS = [
  { name: 'A prompt of bash', shell: 'bash', prompts: PROMPTS, padding: '' },
  { name: 'The same with a 4 KB script', shell: 'bash', prompts: PROMPTS, padding: COMMENTS_OF_4_KB },
  { name: 'A prompt of zsh, 4 KB', shell: 'zsh', prompts: PROMPTS, padding: COMMENTS_OF_4_KB },
  { name: 'A new terminal with bash, 4 KB', shell: 'bash', prompts: 0, padding: COMMENTS_OF_4_KB },
];

type Row = (typeof ROWS)[number];

/** What each hook adds to a shell while nothing changes. */
export function comparePrompts(): void {
  if (!which.sync('direnv', { nothrow: true })) {
    console.error('direnv is not installed, so the prompts are left out');
    return;
  }
  console.log('\n| Added by the hook | envshim, ms | direnv, ms | Ratio |\n| --- | ---: | ---: | ---: |');
  for (const row of ROWS) {
    if (!which.sync(row.shell, { nothrow: true })) {
      console.error(`${row.shell} is not installed, so its prompts are left out`);
      continue;
    }
    const contenders = [
      typing(row, 'no hook', ['env', 'EDITOR=vi'], ''),
      typing(
        row,
        'envshim',
        [NATIVE_LAUNCHER, 'run'],
        `eval "$(ENVSHIM_HOOK=open '${NATIVE_LAUNCHER}' hook ${row.shell})"; eval "$_envshim_close"`,
      ),
      typing(
        row,
        'direnv',
        ['sh', '-c', 'direnv allow && exec direnv exec . "$@"', '-'],
        `eval "$(direnv hook ${row.shell})"`,
      ),
    ];
    const results = row.prompts > 0 ? race(contenders, 7, 1) : race(contenders, 15, 10);
    const [bare = 0, ours = 0, direnv = 0] = results.map(({ milliseconds }) => milliseconds / Math.max(row.prompts, 1));
    const cells = [ours - bare, direnv - bare, (ours - bare) / (direnv - bare)].map((cell) => cell.toFixed(2));
    console.log(`| ${row.name} | ${cells.join(' | ')} |`);
  }
}

/** A shell in a session that `starter` has given the variables. It exits 0 only if it has them. */
function typing({ shell, prompts, padding }: Row, name: string, starter: string[], startup: string): Contender {
  const { home, env: atLogin } = createHome({
    '.config/envshim/script': `# envshim: exports once\n${EXPORTS}${padding}`,
    '.envrc': EXPORTS,
    [`.${shell}rc`]: `${startup}\n`,
    keys: `${'\n'.repeat(prompts)}[ "$EDITOR" = vi ]\n`,
  });
  const options = { cwd: home, encoding: 'latin1', stdio: 'pipe' } as const;
  const env = toRecord(execFileSync('env', [...starter, 'env', '-0'], { ...options, env: atLogin }).split('\0'));
  const argv = [which.sync('setsid'), '-w', '/bin/sh', '-c', `cd; exec ${shell} -i <keys >/dev/null 2>&1`];
  execFileSync(argv[0] ?? '', argv.slice(1), { ...options, env });
  return { name, argv, env };
}
