import assert from 'node:assert/strict';
import { program } from '../support/machine.ts';
import { hookLine, Prompt } from '../support/prompt.ts';
import { onBothLaunchers, scenario } from '../support/sandbox.ts';

const BEFORE = 'PATH=/a:$PATH\nMINE=old\nDELETED=old\nOTHER=old\nTYPED=old\nGONE=old';
const AFTER = 'PATH=/b:/c:$PATH\nMINE=new\nADDED=new\nOTHER=new\nTYPED=new\nLOGIN=new\nBUILT=${DELETED:-none}';
const PROJECT = { MINE: 'project', DELETED: 'project', ADDED: 'project' };
const OTHERS = { OTHER: 'new', TYPED: 'new', LOGIN: 'new', GONE: undefined, BUILT: 'none' };
const OUTSIDE = { MINE: 'new', DELETED: undefined, ADDED: 'new', ...OTHERS };

const assignments = (values) => Object.entries(values).map(([name, value]) => `${name}="${value}"`);
const evaluating = (shell, command) => (shell === 'fish' ? `${command} | source` : `eval "$(${command})"`);

/** Each makes a project that sets `values` and puts its own name on PATH. */
const TOOLS = {
  direnv: {
    requires: ['direnv'],
    hook: (shell) => evaluating(shell, `direnv hook ${shell}`),
    make(box, name, values) {
      box.write(`${name}/.envrc`, `export PATH=/${name}:$PATH ${assignments(values).join(' ')}`);
      box.run(['direnv', 'allow', name]).exits(0);
    },
  },
  mise: {
    requires: ['mise', 'a network namespace'],
    hook: (shell) => evaluating(shell, `${program('mise')} activate ${shell}`),
    make(box, name, values) {
      Object.assign(box.env, { MISE_OFFLINE: '1', MISE_TRUSTED_CONFIG_PATHS: box.home });
      box.write(`${name}/mise.toml`, `[env]\n_.path = ["/${name}"]\n${assignments(values).join('\n')}\n`);
    },
  },
};

function withoutNetwork(box) {
  const start = box.start.bind(box);
  box.start = (argv, options) => start([program('unshare'), '-n', ...argv], options);
}

/** What a program gets, and which of the test's own entries its PATH has. */
async function expectIn(prompt, values, entries, command = '/usr/bin/env -0') {
  const listed = (await prompt.ask(command)).split('\0').map((entry) => entry.split(/=(.*)/s));
  const seen = Object.fromEntries(listed);
  assert.deepEqual(Object.fromEntries(Object.keys(values).map((name) => [name, seen[name]])), values);
  assert.equal(seen.PATH.match(/(?<=^|:)\/(one|two|a|b|c)(?=:)/g).join(':'), entries);
}

for (const [name, { requires, hook, make }] of Object.entries(TOOLS))
  for (const shell of ['bash', 'zsh', 'fish']) {
    const inShell = (title, body) =>
      scenario(
        `${name} in ${shell}: ${title}`,
        (box) => {
          if (name === 'mise') withoutNetwork(box);
          box.env.LOGIN = 'old';
          box.envFile(BEFORE);
          make(box, 'one', PROJECT);
          return body(box);
        },
        { requires: [shell, ...requires] },
      );

    for (const place of ['before', 'after'])
      inShell(`the project wins inside and the files outside, with our hook ${place} its own`, async (box) => {
        make(box, 'two', { ADDED: 'second' });
        const hooks = [hookLine(shell), hook(shell)];
        const prompt = new Prompt(box, shell, ...(place === 'before' ? hooks : hooks.toReversed()));
        await prompt.ask('export TYPED=typed; cd ~/one');
        await expectIn(prompt, PROJECT, '/one:/a');
        box.envFile(AFTER);
        await expectIn(prompt, { ...PROJECT, ...OTHERS }, '/one:/b:/c');
        await prompt.ask('cd ~/two');
        await expectIn(prompt, { ...OUTSIDE, ADDED: 'second' }, '/two:/b:/c');
        await prompt.ask('cd');
        await expectIn(prompt, OUTSIDE, '/b:/c');
      });

    if (shell === 'bash')
      inShell('set, unset and why say that the project decides a name', async (box) => {
        const prompt = new Prompt(box, shell, hookLine(shell), hook(shell));
        await prompt.ask('cd ~/one');
        const said = (command) => prompt.ask(`{ envshim ${command} 2>&1; }`);
        assert.match(await said('set MINE=new'), /project that decides MINE, .* once you leave/);
        assert.match(await said('unset DELETED'), /project that decides DELETED/);
        assert.doesNotMatch(await said('set OTHER=new'), /project/);
        assert.match(await said('why MINE'), /^This shell has MINE=project.* project that decides MINE; .* leave/);
        await prompt.ask('cd');
        assert.doesNotMatch(await said('set MINE=newer'), /project/);
      });

    if (shell === 'zsh')
      inShell('the rest of a command line that leaves the project has the edit', async (box) => {
        const prompt = new Prompt(box, shell, hookLine(shell), hook(shell));
        await prompt.ask('cd ~/one');
        box.envFile(AFTER);
        await expectIn(prompt, { MINE: 'new' }, '/b:/c', 'cd; /usr/bin/env -0');
      });

    inShell("with setup's lines, a terminal and a nested shell keep the project's values", async (box) => {
      const rc = { bash: '.bashrc', zsh: '.zshrc', fish: '.config/fish/config.fish' }[shell];
      box.write(rc, `cd ~/one\n${hook(shell)}\n`);
      box.cli('setup', 'shell', '--yes', { SHELL: program(shell) }).exits(0);
      const prompt = new Prompt(box, shell, box.read(rc));
      const nested = `${shell} -i -c '/usr/bin/env -0'`;
      await expectIn(prompt, PROJECT, '/one:/a');
      await expectIn(prompt, PROJECT, '/one:/a', nested);
      box.envFile(AFTER);
      await expectIn(prompt, { ...PROJECT, ...OTHERS }, '/one:/b:/c', nested);
      await prompt.ask('cd');
      await expectIn(prompt, OUTSIDE, '/b:/c');
    });
  }

for (const shell of ['bash', 'zsh', 'fish'])
  for (const tools of [
    ['direnv', 'mise'],
    ['mise', 'direnv'],
  ])
    scenario(
      `with ${tools.join(' and then ')} in ${shell}, an entry that was added in a project stays in front after it`,
      async (box) => {
        withoutNetwork(box);
        box.envFile('PATH=/a:$PATH');
        TOOLS.direnv.make(box, 'one', PROJECT);
        TOOLS.mise.make(box, 'two', PROJECT);
        const prompt = new Prompt(box, shell, hookLine(shell), ...tools.map((tool) => TOOLS[tool].hook(shell)));
        await prompt.ask('cd ~/one');
        await prompt.ask('true');
        box.envFile('PATH=/b:/a:$PATH');
        await expectIn(prompt, PROJECT, '/one:/b:/a');
        await prompt.ask('cd');
        await expectIn(prompt, { MINE: undefined }, '/b:/a');
      },
      { requires: [shell, ...TOOLS.direnv.requires, ...TOOLS.mise.requires] },
    );

onBothLaunchers("conda's listed and backed-up names keep an edit waiting", (box) => {
  box.write('conda/conda-meta/state', '{"env_vars": {"A": "project", "C": "***unset***"}}');
  box.envFile('A=1\nB=1\nC=1');
  const outside = box.launch().variables;
  const prefix = box.path('conda');
  const active = { CONDA_PREFIX: prefix, CONDA_SHLVL: '1', __CONDA_SHLVL_0_A: '1', CONDA_BACKUP_B: '1' };
  box.envFile('# envshim: once\nA=2\nB=2\nC=2\nPATH=/new:$PATH');
  const { variables } = box
    .launch({ ...outside, ...active, A: 'project', B: 'project', PATH: `${prefix}/bin:${box.env.PATH}` })
    .has({ A: 'project', B: 'project', C: '2', PATH: `${prefix}/bin:/new:${box.env.PATH}` });
  box.launch({ ...variables, CONDA_PREFIX: undefined, A: '1', B: '1' }).has({ A: '2', B: '2' });
});

onBothLaunchers("a tool's damaged notes do not stop the load", (box) => {
  box.envFile('A=1');
  box.launch({ DIRENV_DIFF: 'eJz!', __MISE_DIFF: 'eAEDAAAAAAE' }).quiet().has({ A: '1' });
});

scenario("0.4's notes on what a project has saved are still followed", (box) => {
  const path = (entry) => `${entry}:${box.env.PATH}`;
  const recordIn = ({ ENVSHIM_RECORD }) => JSON.parse(ENVSHIM_RECORD.slice(2));
  box.envFile('# envshim: once\nA=1\nPATH=/old:$PATH');
  const [{ after: outdated }] = recordIn(box.launch().variables).steps;
  box.envFile('# envshim: once\nA=2\nPATH=/new:$PATH');
  const session = box.launch().variables;
  const record = recordIn(session);
  Object.assign(record.steps[0], { outdated });
  Object.assign(record.steps[1], { saved: [path('/old'), '/project'] });
  box
    .launch({ ...session, ENVSHIM_RECORD: `1:${JSON.stringify(record)}`, A: '1', PATH: path('/old') })
    .has({ A: '2', PATH: path('/new') });
});
