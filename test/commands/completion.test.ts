import assert from 'node:assert/strict';
import { COMMANDS } from '../../src/cli/catalogue.ts';
import { scenario } from '../support/sandbox.ts';
import { KEYS, Terminal } from '../support/terminal.ts';

/** What is typed before Tab, and what the line then has to hold. */
const COMPLETIONS = {
  expl: 'explain',
  'sync --pru': 'sync --prune',
  'print --format dot': 'print --format dotenv',
  'add rare-pro': 'add rare-program',
  'edit scr': 'edit script',
  'unset XDG_DATA_DI': 'unset XDG_DATA_DIRS',
  'import notes.': 'import notes.env',
};

const START = {
  bash: ['bash --rcfile rc', 'PS1="ready> "; source <(envshim completion bash)'],
  zsh: ['ZDOTDIR=~ zsh -d', 'PS1="ready> "; autoload compinit; compinit -u; source <(envshim completion zsh)'],
};

for (const [shell, [command, setup]] of Object.entries(START)) {
  scenario(
    `Tab completes in ${shell}`,
    async (box) => {
      box.program('rare-program', '');
      box.write('notes.env', '');
      for (const file of ['rc', '.zshrc']) box.write(file, `${setup}\nenvshim() { echo "ran: $*."; }\n`);
      const terminal = new Terminal(box, command);
      await terminal.answer(/ready> /);
      for (const [typed, completed] of Object.entries(COMPLETIONS)) {
        terminal.child.stdin.write(`envshim ${typed}${KEYS.tab}${KEYS.enter}`);
        await terminal.answer(/ran: .*\.\r\n.*ready> /s);
        assert.ok(terminal.screen.includes(`ran: ${completed}.`), terminal.screen);
      }
    },
    { requires: [shell] },
  );
}

scenario(
  'fish completes',
  (box) => {
    box.program('rare-program', '');
    box.write('notes.env', '');
    for (const [typed, completed] of Object.entries(COMPLETIONS)) {
      const { out } = box
        .run(['fish', '-c', `envshim completion fish | source; complete -C 'envshim ${typed}'`])
        .quiet();
      assert.equal(out.split(/\s/)[0], completed.split(' ').at(-1));
    }
  },
  { requires: ['fish'] },
);

scenario(
  'the man page renders without a warning, and has every command',
  (box) => {
    const page = box.run(['man', '--warnings', '-l', box.path('../package/dist/share/envshim.1')]).quiet();
    page.says(...COMMANDS.map(({ name }) => new RegExp(`^ {7}${name}\\b`, 'm')));
  },
  { requires: ['man'] },
);
