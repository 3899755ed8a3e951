import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { COMMANDS } from '../../src/cli/catalogue.ts';
import { parseArguments } from '../../src/cli/parse.ts';
import { onBothLaunchers, onNativeLauncher, scenario } from '../support/sandbox.ts';
import { Terminal } from '../support/terminal.ts';

onBothLaunchers('--help lists every command, and --version is the package’s', (box) => {
  box
    .cli('--help')
    .exits(0)
    .says(...COMMANDS.map(({ name }) => new RegExp(`^  ${name} `, 'm')));
  assert.equal(box.cli('--version').out.trim(), JSON.parse(box.read('../package/package.json')).version);
});

scenario('the help starts with the everyday commands, and fits 80 columns', (box) => {
  const { out } = box.cli('--help').says(/Every day:\n {2}set EDITOR=nvim +Set a variable\n {2}unset /);
  assert.doesNotMatch(out, /^.{81}/m);
  assert.equal(box.cli('help').exits(0).out, out);
});

scenario('each command has help with examples and every flag, within 80 columns', (box) => {
  for (const { name, flags } of COMMANDS) {
    const { out } = box
      .cli(name, '--help')
      .exits(0)
      .says(new RegExp(`Examples:\n  envshim ${name}`), ...flags.map((flag) => new RegExp(`^  --${flag} `, 'm')));
    assert.doesNotMatch(out, /^.{81}|\[(boolean|string|choices)/m);
  }
});

scenario('every example is a command line that envshim takes', (box) => {
  for (const { name, examples } of COMMANDS)
    for (const example of Object.keys(examples)) {
      const { out } = box.bash(`printf '%s\\n' ${example.replace(/ [|>] .*/, '')}`);
      assert.equal(parseArguments(out.trimEnd().split('\n'))?.command, name, example);
    }
});

scenario('wrong usage exits 2 with one message and no output', (box) => {
  const mistakes = [
    [[], /name a command/],
    [['frobnicate'], /unknown command "frobnicate"/],
    [['status', '--jsno'], /unknown flag: --jsno; did you mean "--json"/],
    [['status', '--no-such'], /unknown flag: --no-such \(/],
    [['status', '-json'], /unknown flag: -json; did you mean "--json"/],
    [['docter', '--json'], /did you mean "doctor"/],
    [['--json', 'status'], /--json has to come after "status"/],
    [['add', 'app', '--dir', 'a', '--dir=b'], /--dir is given twice/],
    [['set', 'A', '1'], /run: envshim set A=1\)/],
    [['set', '-gx', 'A', 'b', '-c'], /run: envshim set A='b -c'\)/],
    [['set', '--local', 'API_TOKEN', 'hunter2'], /run: envshim set --local API_TOKEN=VALUE\)/],
    [['set', 'A', 'B=1'], /write A=value as one word/],
    [['add', 'A=1'], /run: envshim set A=1/],
    [['export', 'A=1', 'B=2'], /run: envshim set A=1 B=2/],
    [['ls'], /run: envshim list/],
    [['show', 'A'], /run: envshim get A/],
    [['rm', 'A'], /run: envshim unset A/],
    [['uninstall'], /run: envshim remove --all/],
    [['setup', 'zsh', 'fish'], /one shell at a time/],
    [['print', '--format', 'xml'], /--format cannot be "xml"/],
    [['print', '--format'], /--format needs a value/],
    [['add'], /add needs NAME/],
    [['add', '/bin/sh'], /is a path/],
    [['add', 'app', '--dir', ''], /--dir needs a value/],
    [['explain', 'one', 'two'], /too many/],
    [['completion', 'csh'], /csh/],
    [['remove'], /--all/],
    [['run'], /needs a program/],
    [['restore', 'last'], /not the number/],
  ];
  for (const [args, message] of mistakes)
    assert.equal(
      box
        .cli(...args)
        .exits(2)
        .warns(message).out,
      '',
    );
});

scenario('setup takes the name of a shell, and remove knows a variable when it sees one', (box) => {
  const { out } = box
    .cli('setup', 'zsh', '--dry-run', { SHELL: '/bin/bash' })
    .exits(0)
    .says(/\.zshrc/);
  assert.doesNotMatch(out, /bashrc/);
  box
    .cli('remove', 'EDITOR')
    .exits(1)
    .warns(/envshim unset EDITOR/);
});

scenario('a program may be named help', (box) => {
  box.program('help', '');
  box
    .cli('explain', 'help')
    .exits(0)
    .says(/taken .*real\/help/);
});

scenario('init writes a script that loads, and never overwrites', (box) => {
  rmSync(box.config, { recursive: true });
  box.cli('init', '--dry-run').exits(0);
  assert.ok(!box.exists(box.config));
  box
    .cli('init')
    .exits(0)
    .says(/envshim add sway/);
  box.write(`${box.config}/script`, `${box.read(`${box.config}/script`)}export A=1\n`);
  box
    .cli('init')
    .exits(0)
    .says(/stays as it is/);
  box.launch().quiet().has({ A: '1' });
});

onNativeLauncher("envshim's own Node loads no extra certificates, and the script still sees their variable", (box) => {
  box.script('echo "SEEN=$NODE_EXTRA_CA_CERTS,${ENVSHIM_NODE_EXTRA_CA_CERTS-gone}"');
  const { json, err } = box.cli('print', '--json', { NODE_EXTRA_CA_CERTS: '/no/such.pem' }).exits(0);
  assert.deepEqual(json, { SEEN: '/no/such.pem,gone' });
  // Node would warn that it cannot read them.
  assert.equal(err, '');
});

onNativeLauncher('commands work with node shimmed and with a bad NODE_OPTIONS, which the script still sees', (box) => {
  box.shim('node');
  box.script('echo >> ~/runs; echo "SEEN=$NODE_OPTIONS"');
  assert.deepEqual(box.cli('print', '--json', { NODE_OPTIONS: '--nonsense' }).exits(0).json, { SEEN: '--nonsense' });
  assert.equal(box.runs, 1);
});

scenario('colour appears only on a terminal, and never with NO_COLOR', async (box) => {
  const onTerminal = async (env) => {
    const terminal = new Terminal(box, 'envshim status', env);
    await terminal.status;
    return terminal.screen;
  };
  assert.ok((await onTerminal({})).includes('\x1b['));
  assert.ok(!(await onTerminal({ NO_COLOR: '1' })).includes('\x1b['));
  assert.ok(!box.cli('status', { FORCE_COLOR: '1' }).out.includes('\x1b['));
});

scenario('output that cannot be written is a problem', (box) => {
  box.script('echo A=1');
  box
    .bash('envshim print >/dev/full')
    .exits(1)
    .warns(/the disk is full/);
});
