import assert from 'node:assert/strict';
import { once } from 'node:events';
import { chmodSync, chownSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { NODE, program, ROOT } from '../support/machine.ts';
import { PRIVATE_MOUNTS, withMounts } from '../support/namespace.ts';
import { scenario } from '../support/sandbox.ts';
import { Terminal, until } from '../support/terminal.ts';

const STATE = '.local/state/envshim';
const NAMES = ['A', 'B', 'C', 'D', 'E', 'F'];

/** Each `set` is started by the next of `ways`. Dry runs among them make and remove the state folder. */
function assertNoSetIsLost(box, ways = ['']) {
  const sets = NAMES.map((name, index) => `${ways[index % ways.length]} envshim set ${name}=1 &`);
  box.bash(`${sets.join(' envshim set --dry-run Z=1 & ')} wait`).quiet();
  const saved = box.read(join(box.config, 'env')).match(/^\w(?==1$)/gm);
  assert.deepEqual(saved.sort(), NAMES);
}

function isLocked(box) {
  return box.run(['flock', '-n', box.path(STATE), 'true']).status !== 0;
}

function hasWaiter(box) {
  const { ino } = statSync(box.path(STATE));
  return new RegExp(`-> FLOCK .*:${ino} `).test(readFileSync('/proc/locks', 'utf8'));
}

/** A run that has the lock, and stays in it. */
async function startHolder(box) {
  const code = `const { withLock } = await import('./src/plan/lock.ts');
    const { spawn } = await import('node:child_process');
    await withLock(() => new Promise(() => spawn('sleep', ['600']).on('spawn', () => console.log('held'))));`;
  const holder = box.start([process.execPath, '--import', 'tsx', '--input-type=module', '-e', code], { cwd: ROOT });
  await once(holder.stdout, 'data');
  return holder;
}

scenario('runs at once lose nothing, in a home with no state folder yet', (box) => assertNoSetIsLost(box));

scenario('runs at once lose nothing, whichever Node each has', (box) =>
  assertNoSetIsLost(box, ['', `PATH=${dirname(box.link('../other/node', process.execPath))}:$PATH`]),
);

scenario('runs at once lose nothing across network namespaces', (box) => assertNoSetIsLost(box, ['unshare -n']), {
  requires: ['a network namespace'],
});

for (const [where, folder] of [
  ['the state folder is read-only', STATE],
  ['no state folder can be made', '.local'],
]) {
  scenario(
    `runs at once lose nothing where ${where}`,
    (box) => {
      mkdirSync(box.path(folder), { recursive: true });
      chmodSync(box.path(folder), 0o500);
      assertNoSetIsLost(box);
      assert.deepEqual(readdirSync(box.path(folder)), []);
    },
    { ordinary: true },
  );
}

scenario('a run waits for the holder, and goes on when that is killed, though its child lives', async (box) => {
  const holder = await startHolder(box);
  const waiter = box.start([box.envshim, 'set', 'A=1']);
  await until(() => hasWaiter(box));
  assert.ok(!box.exists(join(box.config, 'env')));
  holder.kill('SIGKILL');
  assert.deepEqual(await once(waiter, 'exit'), [0, null]);
  box.launch().has({ A: '1' });
});

scenario('on a terminal, a run says what it is waiting for', async (box) => {
  const holder = await startHolder(box);
  const terminal = new Terminal(box, 'envshim set A=1');
  await terminal.answer(/waiting for another envshim command/);
  holder.kill('SIGKILL');
  assert.equal(await terminal.status, 0, terminal.screen);
});

scenario('a run that is killed while it waits keeps nobody out', async (box) => {
  const holder = await startHolder(box);
  const waiter = box.start([box.envshim, 'set', 'A=1']);
  await until(() => hasWaiter(box));
  for (const run of [waiter, holder]) run.kill('SIGKILL');
  box.cli('set', 'B=1').exits(0);
  box.launch().has({ B: '1' });
});

scenario('the folder that is locked is closed to other accounts', async (box) => {
  await startHolder(box);
  assert.ok(isLocked(box));
  assert.equal(statSync(box.path(STATE)).mode & 0o777, 0o700);
});

scenario('the lock leaves nothing behind', (box) => {
  box.cli('set', '--dry-run', 'A=1').exits(0);
  assert.ok(!box.exists('.local'));
});

scenario(
  "root makes no folder for the lock in another account's home",
  (box) => {
    chownSync(box.home, 65534, 65534);
    const code = `const { withLock } = await import('./src/plan/lock.ts');
      await withLock(async () => console.log(fs.readdirSync(process.env.HOME).sort().join()));`;
    const argv = [
      process.execPath,
      '--import',
      'tsx',
      '--input-type=module',
      '-e',
      `import fs from 'node:fs'; ${code}`,
    ];
    assert.equal(box.run(argv, { cwd: ROOT }).exits(0).out, '.config,shims\n');
  },
  { requires: ['root'] },
);

scenario('the library takes turns with itself, and lets go', (box) => {
  const manifests = NAMES.map((name) => {
    box.write(`${name}/file`, name);
    return box.write(`${name}/manifest.yaml`, `version: 1\nlinks: [{source: file, to: ~/link-${name}}]\n`);
  });
  const code = `const { syncManifest } = await import('${box.root}/package/dist/index.js');
    const runs = await Promise.all(process.argv.slice(1).map((manifest) => syncManifest({ manifest })));
    const { execSync } = await import('node:child_process');
    execSync('flock -n ~/${STATE} true');
    console.log(JSON.stringify(runs.map(({ id }) => id).sort()));`;
  assert.deepEqual(box.run([NODE, '--input-type=module', '-e', code, ...manifests]).exits(0).json, [1, 2, 3, 4, 5, 6]);
});

scenario(
  'without flock, a command changes nothing and says what to install',
  (box) => {
    const argv = withMounts({ [program('flock')]: '/dev/null' }, [box.envshim, 'set', 'A=1']);
    box
      .run(argv)
      .exits(1)
      .warns(/cannot lock .*util-linux/);
    assert.ok(!box.exists(join(box.config, 'env')));
  },
  { requires: PRIVATE_MOUNTS },
);
