import assert from 'node:assert/strict';
import { program } from '../support/machine.ts';
import { hookLine, Prompt } from '../support/prompt.ts';
import { scenario } from '../support/sandbox.ts';

const HOOK = hookLine('bash');
const OPEN = 'eval "$(ENVSHIM_HOOK=open envshim hook bash)"';
const CLOSE = 'eval "$_envshim_close"';
const PLACES = {
  'before it': (tool) => [HOOK, tool],
  'after it': (tool) => [tool, HOOK],
  'around it': (tool) => [OPEN, tool, CLOSE],
};

const THEME = 'theme() { DRAWN="$? ${PIPESTATUS[*]} $A"; }';
/** Each leaves in DRAWN what it learnt at the latest prompt. */
const THEMES = {
  'an assigned command': `${THEME}; PROMPT_COMMAND=theme`,
  'a command put in front': `${THEME}; PROMPT_COMMAND="theme\${PROMPT_COMMAND:+; $PROMPT_COMMAND}"`,
  'a command put behind': `${THEME}; PROMPT_COMMAND="\${PROMPT_COMMAND:+$PROMPT_COMMAND;}theme"`,
  'an array': `${THEME}; PROMPT_COMMAND=(theme "\${PROMPT_COMMAND[@]}")`,
};

/** Edits from inside the shell, so that exactly one prompt comes before the next command. */
async function editAndFail(box, prompt, question) {
  await prompt.get();
  box.write('next', 'A=new');
  prompt.type(`cp ~/next ${box.config}/env; (exit 3) | (exit 5)\n`);
  return prompt.ask(question);
}

for (const [place, lines] of Object.entries(PLACES)) {
  for (const [name, theme] of Object.entries(THEMES)) {
    if (name === 'an assigned command' && place === 'before it') continue;
    scenario(`${name} gets the new value and the statuses, with the hook ${place}`, async (box) => {
      box.envFile('A=old');
      const prompt = new Prompt(box, 'bash', 'set -u', ...lines(theme));
      const type = name === 'an array' ? 'a' : '';
      assert.equal(await editAndFail(box, prompt, 'echo "$DRAWN:${PROMPT_COMMAND@a}"'), `5 3 5 new:${type}`);
    });
  }

  scenario(
    `starship shows the new value and the statuses, with the hook ${place}`,
    async (box) => {
      box.envFile('A=old');
      box.write(
        '.config/starship.toml',
        `format = '<\${env_var.A}|$status>'\n[env_var.A]\nformat = '$env_value'\n[status]\ndisabled = false
pipestatus = true\npipestatus_separator = ','\npipestatus_segment_format = '$status'\npipestatus_format = '$pipestatus'`,
      );
      const start = box.start.bind(box);
      box.start = (argv, options) => start([program('unshare'), '-n', ...argv], options);
      const prompt = new Prompt(box, 'bash', 'TERM=xterm', ...lines(`eval "$(${program('starship')} init bash)"`));
      assert.match(await editAndFail(box, prompt, 'echo "$PS1"'), /<new\|3,5>/);
      const commands = await prompt.ask('echo "$PROMPT_COMMAND ${STARSHIP_PROMPT_COMMAND-}"');
      assert.equal(commands.match(/_envshim_call/g).length, 1);
    },
    { requires: ['starship', 'a network namespace'] },
  );

  scenario(
    `direnv runs first, with the hook ${place}`,
    async (box) => {
      box.envFile('A=old');
      const prompt = new Prompt(box, 'bash', THEMES['an assigned command'], ...lines('eval "$(direnv hook bash)"'));
      assert.match(
        await editAndFail(box, prompt, 'echo "$DRAWN $PROMPT_COMMAND"'),
        /^5 5 new _direnv_hook;for .*;theme$/,
      );
    },
    { requires: ['direnv'] },
  );

  // A model of VS Code's integration, which takes the first command after its own for the typed one.
  const editor = `__vsc_original_prompt_command=\${PROMPT_COMMAND-}
__vsc_prompt_cmd() { waiting=1; }
__vsc_prompt_cmd_original() { eval "$__vsc_original_prompt_command"; waiting=1; }
PROMPT_COMMAND=__vsc_prompt_cmd\${PROMPT_COMMAND:+_original}
trap '[ -z "$waiting" ] || { waiting=; echo "$BASH_COMMAND" >> ~/typed; }' DEBUG`;
  scenario(`an editor never takes the hook for a typed command, with the hook ${place}`, async (box) => {
    box.envFile('A=old');
    const prompt = new Prompt(box, 'bash', ...lines(editor));
    prompt.type('\n');
    assert.equal(await editAndFail(box, prompt, 'echo $A'), 'new');
    assert.match(box.read('typed'), /^cp /m);
    assert.doesNotMatch(box.read('typed'), /_envshim_/);
  });

  // A model of bash-preexec, which installs itself at the first prompt, and must be both first and last.
  const preexec = `__bp_first() { local each; for each in "\${precmd_functions[@]}"; do $each; done; }
__bp_last() { :; }
__bp_install() { PROMPT_COMMAND=("__bp_first;\${PROMPT_COMMAND/__bp_install/:}" __bp_last); }
PROMPT_COMMAND=\${PROMPT_COMMAND:+$PROMPT_COMMAND$'\\n'}__bp_install
theme() { DRAWN=$A; }; precmd_functions+=(theme)`;
  scenario(`bash-preexec's functions get the new value, with the hook ${place}`, async (box) => {
    box.envFile('A=old');
    const prompt = new Prompt(box, 'bash', ...lines(preexec));
    assert.equal(await editAndFail(box, prompt, 'echo "$DRAWN ${PROMPT_COMMAND[*]}"'), 'new __bp_first;: __bp_last');
  });
}

scenario('an exported PROMPT_COMMAND is harmless in a child, and follows the files', async (box) => {
  box.envFile(`PROMPT_COMMAND='echo $? >> ~/log'`);
  const prompt = new Prompt(box, 'bash', HOOK);
  assert.equal(await prompt.ask(`echo '(exit 7)' | PS1= bash --norc --noediting -i +m 2>&1 | cat`), 'exit');
  assert.match(box.read('log'), /^7$/m);
  for (const value of ['2', '3']) {
    box.envFile(`A=${value}\nPROMPT_COMMAND=': ${value}'`);
    assert.deepEqual(await prompt.get('A'), [value]);
  }
  box.envFile('');
  assert.deepEqual(await prompt.get('PROMPT_COMMAND'), [undefined]);
});

for (const [shell, statuses] of Object.entries({
  bash: '$? ${PIPESTATUS[*]} $_',
  zsh: '$? $pipestatus $_',
  fish: '$status $pipestatus',
})) {
  scenario(
    `${shell}: the next command sees the statuses of the last, across an edit`,
    async (box) => {
      box.envFile('A=old');
      const answers = [];
      for (const line of ['', hookLine(shell)]) {
        const prompt = new Prompt(box, shell, line);
        await prompt.get();
        box.write('next', `A=new${answers.length}`);
        prompt.type(`cp ~/next ${box.config}/env; sh -c 'exit 3' | sh -c 'exit 5'\n`);
        answers.push(await prompt.ask(`echo ${statuses}`));
      }
      assert.match(answers[0], /^5 3 5/);
      assert.equal(answers[1], answers[0]);
    },
    { requires: [shell] },
  );
}
