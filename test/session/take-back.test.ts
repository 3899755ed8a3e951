import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { onBothLaunchers, scenario } from '../support/sandbox.ts';

const ONCE = '# envshim: exports once\n';
const pathWith = (box, ...entries) => [...entries, box.env.PATH].join(':');

onBothLaunchers('an edit adds, changes and deletes, and repeats nothing', (box) => {
  box.script(`${ONCE}export PATH="/a:/old:$PATH" GONE=1 LANG=de CFLAGS="$CFLAGS -O2"`);
  let session = box.launch({ LANG: 'C', CFLAGS: '-g' }).variables;
  for (const round of [1, 2]) {
    box.script(`${ONCE}export PATH="/b:/a:$PATH" CFLAGS="$CFLAGS -O2" # ${round}`);
    const expected = { PATH: pathWith(box, '/b', '/a'), GONE: undefined, LANG: 'C', CFLAGS: '-g -O2' };
    session = box.launch(session).quiet().has(expected).variables;
  }
});

scenario('what others did stays, unless the edit changes that very value', (box) => {
  box.script(`${ONCE}export PATH="/a:$PATH" EDITOR=vi PAGER=less REMOVED=1 DELETED=1`);
  const theirs = { PATH: `${pathWith(box, '/venv', '/a')}:/last`, EDITOR: 'mine', PAGER: 'mine', DELETED: 'mine' };
  const session = { ...box.launch().variables, ...theirs, REMOVED: undefined };
  box.script(`${ONCE}export PATH="/b:$PATH:/c" EDITOR=vi PAGER=most REMOVED=1`);
  box
    .launch(session)
    .has({ ...theirs, PATH: `${pathWith(box, '/venv', '/b')}:/c:/last`, PAGER: 'most', REMOVED: undefined });
});

scenario('an edit back to the value of the login wins over what others did, as any edit does', (box) => {
  box.envFile('# envshim: once\nA=one\nB=one\nDELETED=one');
  const session = { ...box.launch({ A: 'old', DELETED: 'old' }).variables, A: 'mine', B: 'mine', DELETED: 'mine' };
  box.envFile('# envshim: once\nA=old\nunset B');
  const later = box.launch(session).has({ A: 'old', B: undefined, DELETED: 'mine' }).variables;
  box.envFile('# envshim: once\nA=old\nunset B\nC=1');
  box.launch({ ...later, A: 'mine', B: 'mine' }).has({ A: 'mine', B: 'mine', C: '1' });
});

scenario('an entry that others put into the middle of a list, or took out, is respected', (box) => {
  box.script(`${ONCE}export PATH="/a:/b:/c:$PATH"`);
  const session = { ...box.launch().variables, PATH: pathWith(box, '/a', '/mine', '/c') };
  box.script(`${ONCE}export PATH="/new:/a:/b:$PATH"`);
  box.launch(session).has({ PATH: pathWith(box, '/new', '/a', '/mine') });
});

scenario('an env file alone replaces its load each time, and may say once', (box) => {
  box.envFile('PATH=/a:$PATH\nA=1\nB=${B:-default}');
  box.launch({ ...box.launch().variables, A: 'mine', B: 'mine' }).has({ PATH: pathWith(box, '/a'), A: '1', B: 'mine' });
  box.envFile('# envshim: once\nA=1');
  box.launch({ ...box.launch().variables, A: 'mine' }).has({ A: 'mine' });
});

scenario('a script without once builds on what it inherits, and a later once takes all of it back', (box) => {
  box.script('echo "DEPTH=x$DEPTH"; echo "PATH=/a:$PATH"');
  const nested = box.launch(box.launch().variables).has({ DEPTH: 'xx', PATH: pathWith(box, '/a', '/a') });
  box.script(ONCE);
  box.launch(nested.variables).has({ DEPTH: undefined, PATH: box.env.PATH });
});

scenario('agents and kept names live on, and a socket that is gone does not', async (box) => {
  const agent = createServer().listen(box.path('agent'));
  await once(agent, 'listening');
  const body = `# envshim: exports once keep=STARTED
[ -n "$SSH_AUTH_SOCK" ] || { echo >> ~/runs; export SSH_AUTH_SOCK=~/agent SSH_AGENT_PID=7; }
[ -n "$STARTED" ] || { echo >> ~/runs; export STARTED=1; }\n`;
  box.script(`${body}export OTHER_PID=1`);
  const first = box.launch().variables;
  box.script(body);
  const second = box.launch(first).has({ SSH_AGENT_PID: '7', STARTED: '1', OTHER_PID: undefined });
  assert.equal(box.runs, 2);
  await once(agent.close(), 'close');
  box.script(ONCE);
  box.launch(second.variables).has({ SSH_AUTH_SOCK: undefined, SSH_AGENT_PID: undefined, STARTED: undefined });
});

scenario('a list that a profile reset is mended, except for a shell', (box) => {
  box.script(`${ONCE}export PATH="/a:$PATH" GOPATH=/go`);
  const reset = { ...box.launch().variables, PATH: box.env.PATH, GOPATH: '/project' };
  box.launch(reset).has({ PATH: pathWith(box, '/a'), GOPATH: '/project' });
  box.run([box.shim('sh'), '-c', 'cat /proc/self/environ'], { env: reset }).has({ PATH: box.env.PATH });
});

scenario("a new login loads again, and the files' values win", (box) => {
  box.script(`${ONCE}export LANG=de PATH="/a:$PATH"`);
  const first = box.launch({ XDG_SESSION_ID: '2' }).variables;
  box.launch({ ...first, LANG: 'C' }).has({ LANG: 'C' });
  box.launch({ ...first, LANG: 'C', XDG_SESSION_ID: '5' }).has({ LANG: 'de', PATH: pathWith(box, '/a') });
});

scenario("another target adds to the first one's variables, also after an edit", (box) => {
  const body = `${ONCE}export PATH="/a:$PATH"
case $ENVSHIM_TARGET in app) echo >> ~/runs; export DESKTOP=1 ;; cat) export PATH="/term:$PATH" ;; esac\n`;
  const launchOther = (env) => box.run(['cat', '/proc/self/environ'], { env }).quiet();
  box.shim('cat');
  box.script(`${body}export GONE=1`);
  const desktop = box.launch().variables;
  launchOther(desktop).has({ PATH: pathWith(box, '/term', '/a'), DESKTOP: '1', GONE: '1' });
  assert.equal(box.runs, 1);
  box.script(body);
  launchOther(desktop).has({ PATH: pathWith(box, '/term', '/a'), DESKTOP: '1', GONE: undefined });
});

scenario('a load that fails takes nothing back, and the next good one does', (box) => {
  const good = { PATH: pathWith(box, '/b', '/a'), A: 'script', FLAGS: ' -x -y' };
  box.envFile('A=file');
  box.script(`${ONCE}export PATH="/b:/a:$PATH" A=script FLAGS="$FLAGS -x -y"`);
  let session = box.launch().variables;
  for (const ending of ['if then (', 'kill -9 $$', 'exit 3']) {
    box.script(`${ONCE}export PATH="/a:$PATH" FLAGS="$FLAGS -x"\n${ending}`);
    session = box
      .launch(session)
      .warns(/script/)
      .has(good).variables;
  }
  box.write('.config/envshim/script', ONCE, 0o666);
  session = box
    .launch(session)
    .warns(/anyone may write/)
    .has(good).variables;
  box.script(ONCE);
  box.launch(session).has({ PATH: box.env.PATH, A: 'file', FLAGS: undefined });
});

scenario('a mistyped line of the env file keeps its last good value', (box) => {
  box.envFile('A=1\nB=1');
  const session = box.launch().variables;
  box.envFile('A="2');
  box.launch(session).warns(/env:1/).has({ A: '1', B: undefined });
});

scenario('deleting the files takes everything back, the marks too', (box) => {
  box.envFile('A=1\nPATH=/a:$PATH');
  const session = box.launch().variables;
  box.run(['rm', '-r', box.config]);
  box
    .launch(session)
    .quiet()
    .has({ A: undefined, PATH: box.env.PATH, ENVSHIM_LOADED: undefined, ENVSHIM_RECORD: undefined });
});

onBothLaunchers('the record holds no removed value and no secret, and keeps any bytes', (box) => {
  const body = `${ONCE}unset HIDDEN\nexport API_TOKEN=hunter4 GOPRIVATE="$GOPRIVATE,b"`;
  box.script(`${body} ODD=plain`);
  const first = box.launch({ HIDDEN: 'hunter2', API_TOKEN: 'hunter3', GOPRIVATE: 'a', ODD: 'é"\\\n\x01' }).variables;
  assert.doesNotMatch(first.ENVSHIM_RECORD, /hunter|[^ -~]/);
  box.script(body);
  box.launch(first).has({ GOPRIVATE: 'a,b', ODD: 'é"\\\n\x01', HIDDEN: undefined });
});

onBothLaunchers('a missing, damaged, foreign or oversized record costs only the taking back', (box) => {
  box.script(`${ONCE}export GONE=1`);
  const session = box.launch().variables;
  const record = session.ENVSHIM_RECORD;
  box.script(`${ONCE}export A=1`);
  for (const ENVSHIM_RECORD of [
    undefined,
    '1:null',
    record.slice(0, -5),
    record.replace('1:', '2:'),
    record.replace('"owner":"', '"owner":"9'),
    record.replace('"after"', '"before":{},"after"'),
    record.replace('"after"', '"before":"\\u0000","after"'),
    record + ' '.repeat(40_000),
  ])
    box
      .launch({ ...session, ENVSHIM_RECORD })
      .quiet()
      .has({ A: '1', GONE: '1' });

  box.script(`${ONCE}export BIG=small`);
  assert.ok(box.launch({ BIG: 'x'.repeat(100_000) }).has({ BIG: 'small' }).variables.ENVSHIM_RECORD.length < 1000);
});

onBothLaunchers('a script that moves the XDG folders hides neither itself nor the log', (box) => {
  const body = `${ONCE}export XDG_CONFIG_HOME=~/cfg XDG_STATE_HOME=~/state\n`;
  box.script(`${body}export A=1`);
  const session = box.launch().variables;
  box.script(`${body}export A=2\nexit 1`);
  box.write('cfg/envshim/env', 'STORED_THERE=1');
  box.launch(session).has({ A: '2', STORED_THERE: '1', XDG_CONFIG_HOME: box.path('cfg') });
  assert.match(box.read('.local/state/envshim/problems.log'), /status 1/);
  box
    .launch({ ...session, XDG_CONFIG_HOME: box.path('elsewhere') })
    .quiet()
    .has({ A: '1' });
});

scenario('a script without once runs for the present target alone', (box) => {
  box.script('echo "FOR=$FOR $ENVSHIM_TARGET"');
  const desktop = box.launch().variables;
  box.script('echo >> ~/runs; echo "FOR=$FOR $ENVSHIM_TARGET"');
  box.run([box.shim('cat'), '/proc/self/environ'], { env: desktop }).has({ FOR: ' app cat' });
  assert.equal(box.runs, 1);
});
