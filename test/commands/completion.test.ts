import assert from 'node:assert/strict';
import { COMMANDS } from '../../src/cli/catalogue.ts';
import { parseSettings } from '../../src/launch/config/settings.ts';
import { OWN_UNITS } from '../../src/machine/systemd.ts';
import { scenario } from '../support/sandbox.ts';
import { KEYS, Terminal } from '../support/terminal.ts';

/** What is typed before Tab, and what the line then has to hold. */
const COMPLETIONS = {
  expl: 'explain',
  '--vers': '--version',
  'help migr': 'help migrate',
  'sync --pru': 'sync --prune',
  'print --format dot': 'print --format dotenv',
  'add rare-pro': 'add rare-program',
  'edit scr': 'edit script',
  'import notes.': 'import notes.env',
  'get IN_EN': 'get IN_ENV',
  'get IN_SC': 'get IN_SCRIPT',
  'unset --local IN_LO': 'unset --local IN_LOCAL',
  'why --rev': 'why --reveal',
  // The shell has XDG_DATA_DIRS, which comes up only when no name of the files fits.
  'why XDG_D': 'why XDG_DOWNLOAD_DIR',
  'why XDG_DA': 'why XDG_DATA_DIRS',
  'set IN_EN': 'set IN_ENV=',
  'set IN_ENV=notes.': 'set IN_ENV=notes.env',
  ...Object.fromEntries(
    COMMANDS.flatMap(({ name, flags }) =>
      [...flags, 'help']
        .filter((flag) => flag.length > 2)
        .map((flag) => [`${name} --${flag.slice(0, -1)}`, `${name} --${flag}`]),
    ),
  ),
};

const COMPINIT = 'autoload compinit; compinit -u';
/** How the shell starts, its startup file, and what loads the completion there. */
const SHELLS = {
  bash: ['bash --rcfile rc', 'rc', 'set -u; source <(envshim completion bash)'],
  zsh: ['ZDOTDIR=~ zsh -d', '.zshrc', `${COMPINIT}; source <(envshim completion zsh)`],
  'zsh, from fpath': ['ZDOTDIR=~ zsh -d', '.zshrc', `fpath=(~/../package/dist/share $fpath); ${COMPINIT}`],
};

function furnish(box) {
  box.program('rare-program', '');
  box.write('notes.env', '');
  box.envFile('IN_ENV=1\nXDG_DOWNLOAD_DIR=/tmp');
  box.write(`${box.config}.local`, 'IN_LOCAL=1', 0o600);
  box.script('# envshim: exports\necho >> ~/runs\nexport IN_SCRIPT=1');
}

for (const [shell, [command, file, setup]] of Object.entries(SHELLS)) {
  scenario(
    `Tab completes in ${shell}, and runs no script`,
    async (box) => {
      furnish(box);
      box.write(file, `PS1="ready> "; ${setup}\nenvshim() { echo "ran: $*."; }\n`);
      const terminal = new Terminal(box, command);
      await terminal.answer(/ready> /);
      for (const [typed, completed] of Object.entries(COMPLETIONS)) {
        terminal.child.stdin.write(`envshim ${typed}${KEYS.tab}${KEYS.enter}`);
        await terminal.answer(/ran: .*\.\r\n.*ready> /s);
        // zsh puts = behind a flag that takes a value.
        const ran = terminal.screen
          .match(/ran: .*(?=\.\r)/g)
          .at(-1)
          .replace(/( --[\w-]+)=$/, '$1');
        assert.equal(ran, `ran: ${completed}`);
      }
      assert.equal(box.runs, 0);
    },
    { requires: [shell.split(',')[0]] },
  );
}

scenario(
  'fish completes, and runs no script',
  (box) => {
    furnish(box);
    const code = 'envshim completion fish | source; for line in $argv; echo (complete -C "envshim $line")[1]; end';
    const { out } = box.run(['fish', '-c', code, '--', ...Object.keys(COMPLETIONS)]).quiet();
    assert.deepEqual(
      out
        .trimEnd()
        .split('\n')
        .map((line) => line.split('\t')[0]),
      Object.values(COMPLETIONS).map((line) => line.split(' ').at(-1)),
    );
    assert.equal(box.runs, 0);
  },
  { requires: ['fish'] },
);

scenario('the names to complete come from the files and the last load, and hold no piece of a value', (box) => {
  box.envFile('KEY="first line\nc2VjcmV0=\n"\nnot a line\n');
  box.write('more', 'export SOURCED=1');
  box.script('# envshim: exports\nhelper=1\n. ~/more\nname=EVALUATED\neval "export $name=1"');
  const ask = ['envshim', 'completion'];
  const env = { ENVSHIM_COMPLETING: '1' };
  assert.equal(box.run(ask, { env }).quiet().out, 'KEY\nSOURCED\n');
  assert.equal(box.run(['envshim', 'run', ...ask], { env }).out, 'EVALUATED\nKEY\nSOURCED\n');
});

scenario(
  'the man page renders without a warning, and has every command, flag, setting and unit',
  (box) => {
    const { out } = box
      .run(['man', '--warnings', '-l', box.path('../package/dist/share/envshim.1')], { env: { MANWIDTH: '80' } })
      .quiet()
      .says(...COMMANDS.map(({ name }) => new RegExp(`^ {7}${name}\\b`, 'm')));
    assert.doesNotMatch(out, /^.{81}|[a-z][-‐]$/im);
    const text = out.replace(/\s+/g, ' ');
    const pieces = COMMANDS.flatMap(({ summary, flags }) => [summary, ...flags.map((flag) => `--${flag}`)]);
    for (const piece of [...pieces, ...OWN_UNITS, '.config/envshim.local']) assert.ok(text.includes(piece), piece);
    for (const setting of ['timeout', 'cache', ...Object.keys(parseSettings().settings)])
      assert.match(out.split('\nSETTINGS\n')[1], new RegExp(`^ {7}${setting.replace(/[A-Z]/, '-$&')}\\b`, 'im'));
  },
  { requires: ['man'] },
);
