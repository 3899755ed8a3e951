import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { AWKWARD, printing } from '../support/samples.ts';
import { onNativeLauncher, scenario } from '../support/sandbox.ts';

onNativeLauncher('explain and a real launch agree', (box) => {
  box.envFile('FIRST=~/x\nPATH=/opt/bin:$PATH');
  printing(box, AWKWARD, 'echo unset OLD; echo PATH=$PATH:/last; echo FOR=$ENVSHIM_TARGET; echo stray');
  const { search, variables, warnings } = box.cli('explain', 'app', '--json', '--reveal', { OLD: '1' }).exits(0).json;
  const told = { ...box.env, OLD: '1' };
  for (const { name, value } of variables) value === null ? delete told[name] : Object.assign(told, { [name]: value });

  const launch = box.launch({ OLD: '1' });
  assert.deepEqual(
    Object.fromEntries(Object.entries(launch.variables).filter(([name]) => !name.startsWith('ENVSHIM_'))),
    told,
  );
  assert.equal(launch.err, `envshim: ${warnings[0].message.replace('going on', 'starting app')}\n`);
  assert.equal(search.target, box.run(['app', '/proc/self/cmdline']).out.split('\0')[0]);
});

scenario('explain names each candidate, each file and each PATH entry, and starts nothing', (box) => {
  box.program('tool', 'touch ~/started');
  box.shim('tool');
  box.write('plain/tool', '');
  box.envFile('PATH=/opt/bin:$PATH');
  box.script('echo EDITOR=vi; echo unset OLD');
  box
    .cli('explain', 'tool', { OLD: '1', EDITOR: 'ed', PATH: `${box.path('plain')}:${box.env.PATH}` })
    .exits(0)
    .says(/shim +~\/shims\/tool/, /taken .*real\/tool/, /plain\/tool \(not executable\)/, /ms {2}ran the script/)
    .says(/envshim\/env\n {2}~ PATH\n +\+ \/opt\/bin\n/, /envshim\/script\n {2}~ EDITOR=vi\n +was ed\n {2}- OLD/);
  assert.ok(!box.exists('started'));
});

scenario('secrets are masked, old values and passwords in URLs too', (box) => {
  box.script(
    'echo API_TOKEN=hunter2; echo DB=pg://me:hunter2@host/db; echo SSH_AUTH_SOCK=/run/agent; echo export MY_KEY=hunter3',
  );
  for (const flags of [[], ['--json']]) {
    const { out } = box
      .cli('explain', ...flags, { API_TOKEN: 'hunter1' })
      .says(/pg:\/\/me:\*+@host/, /\/run\/agent/, /export MY_KEY=\*/);
    assert.doesNotMatch(out, /hunter/);
  }
  box.cli('explain', '--reveal').says(/API_TOKEN=hunter2/);
});

scenario('explain says why nothing would happen', (box) => {
  box.script('# envshim: once\necho A=1');
  box
    .cli('explain', 'absent')
    .exits(1)
    .says(/there is no absent to start/);
  box
    .cli('explain', 'cat')
    .exits(0)
    .says(/none comes first on PATH/);
  box.cli('explain', { ENVSHIM_DISABLE: '1' }).says(/ENVSHIM_DISABLE is set/);
  box.cli('explain', box.launch().variables).says(/the script says "once"/);
});

scenario('inside a session explain lists all that the files give, and what a launch takes back', (box) => {
  box.script('# envshim: exports once\nexport SAME=1 EDITOR=vi GONE=1 PATH=/old:/a:$PATH');
  const session = box.launch({ SAME: '1' }).variables;
  box.script('# envshim: exports once\nexport SAME=1 EDITOR=vi PATH=/a:$PATH');
  const changed = { ...session, EDITOR: 'ed', PATH: `/venv:${session.PATH}` };
  box
    .cli('explain', changed)
    .says(
      /~ SAME=1\n\n/,
      /EDITOR=vi\n +stays ed/,
      /Taken back.*\n {2}- GONE/,
      /taken back: \/old/,
      /stays, .*: \/venv/,
    );
  const { variables } = box.cli('explain', 'app', '--json', changed).json;
  box.launch(changed).has(Object.fromEntries(variables.map(({ name, atLaunch }) => [name, atLaunch ?? undefined])));
});

scenario('explain points to why for the name of a variable', (box) => {
  box.envFile('EDITOR=vi\n');
  box
    .cli('explain', 'EDITOR')
    .exits(1)
    .says(/envshim why EDITOR/);
  assert.equal(box.cli('explain', 'absent', '--json').json.hint, null);
});

scenario('a secret stays masked in a value that is built from it', (box) => {
  box.envFile('PG_PASSWORD=hunter2\nARGS=-p$PG_PASSWORD');
  for (const command of [['explain'], ['why', 'ARGS', '--json']])
    assert.doesNotMatch(box.cli(...command).says(/-p\*{8}/).out, /hunter2/);
});

scenario('what outlives its line in the env file is not put down to the script', async (box) => {
  const server = createServer().listen(box.path('socket'));
  box.atEnd(() => server.close());
  await once(server, 'listening');
  box.envFile('A_SOCK=~/socket\nGONE=1\nMISTYPED=1');
  box.script('# envshim: exports once\nexport OTHER=1');
  const session = box.launch().variables;
  box.envFile('MISTYPED="1');
  assert.deepEqual(
    box.cli('explain', '--json', session).json.variables.map(({ name, files, kept }) => [name, files.length, kept]),
    [
      ['A_SOCK', 0, true],
      ['GONE', 0, false],
      ['MISTYPED', 0, true],
      ['OTHER', 1, false],
    ],
  );
  box.cli('explain', session).says(/script\n {2}\+ OTHER=1\n\nKept from an earlier load.*\n {2}. A_SOCK=/);
});

scenario('a line that has moved from the env file to the script is put down to the script', (box) => {
  box.envFile('MOVED=1');
  const session = box.launch().variables;
  box.envFile('');
  box.script('echo MOVED=1');
  box.cli('explain', session).says(/From \S+script\n {2}. MOVED=1/);
});
