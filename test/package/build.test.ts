import assert from 'node:assert/strict';
import { appendFileSync, readFileSync } from 'node:fs';
import { onNativeLauncher } from '../support/sandbox.ts';
import { copyPreparedCheckout } from './checkout.ts';

/** Returns what the build said, and the command that it made. */
function build(box, cwd, env = {}) {
  const options = { cwd, env: { ...process.env, ...env }, timeout: 600_000 };
  const { err } = box.run([process.execPath, '--import', 'tsx', 'scripts/build.ts'], options).exits(0);
  return { err, command: readFileSync(`${cwd}/bin/envshim`, 'latin1') };
}

onNativeLauncher('CFLAGS and LDFLAGS reach the compiler, also when an engine was built without them', (box) => {
  const cwd = copyPreparedCheckout(box);
  const { err, command } = build(box, cwd, {
    CFLAGS: `-O0 -fPIE -MD -MF "${box.path('compiled files')}" -frecord-gcc-switches`,
    LDFLAGS: `-pie -Wl,--build-id=none -Wl,-Map,${box.path('map')}`,
  });
  assert.equal(err, '');
  assert.ok(box.exists('compiled files'));
  const [engine] = box.read('map').match(/\S+quickjs\.o/);
  assert.match(readFileSync(engine, 'latin1'), /GNU C11 [^\0]*-O0/);
  // From 2.44 on, ld puts the mark here only if there is a build id, which is a note of type 3.
  for (const note of ['\x03\0\0\0GNU\0', '@(#)envshim-launcher']) assert.ok(command.slice(0, 1024).includes(note));
  box.script('echo A=1');
  box.run([`${cwd}/bin/envshim`, 'run', 'cat', '/proc/self/environ']).has({ A: '1' });
});

onNativeLauncher('the functions that a launch runs lie together, and their list is not stale', (box) => {
  const cwd = copyPreparedCheckout(box);
  build(box, cwd, { LDFLAGS: `-Wl,-Map,${box.path('map')}` });
  const hot = box
    .read('map')
    .match(/hot_start = \.(.*)hot_end = \./s)[1]
    .replace(/^ \*\(.*/gm, '');
  const placed = new Set(hot.match(/(?<=^ \.text\.)\w+/gm));
  const listed = readFileSync(`${cwd}/scripts/build/hot-functions.txt`, 'utf8').match(/\w+/g);
  assert.ok(placed.has('JS_CallInternal') && !placed.has('JS_RunGC'));
  // Another compiler inlines other functions, and glibc has no section for each.
  assert.ok(placed.size > listed.length * 0.6, `only ${placed.size} of ${listed.length}: run "npm run hot-functions"`);
});

onNativeLauncher(
  'a linker that cannot order the code still makes a static launcher',
  (box) => {
    const cwd = copyPreparedCheckout(box);
    const { err, command } = build(box, cwd, { LDFLAGS: '-fuse-ld=gold' });
    assert.equal(err, '');
    assert.ok(command.includes('gold 1.') && !command.slice(0, 4096).includes('/ld-linux'));
  },
  { requires: ['ld.gold'] },
);

onNativeLauncher('a failed C build names the step and the cause, and the Node launcher serves', (box) => {
  const cwd = copyPreparedCheckout(box);
  appendFileSync(`${cwd}/src/hosts/native/main.c`, '#error out of order\n');
  const { err, command } = build(box, cwd);
  assert.match(err, /the C build failed: .* could not build the launcher \(status 1\)\n.*main\.c:\d+.*out of order/);
  assert.doesNotMatch(err, /install gcc/);
  assert.match(command, /^#!/);
});

onNativeLauncher(
  'the launcher is linked against musl where musl-gcc is installed',
  (box) => {
    const { err, command } = build(box, copyPreparedCheckout(box), { CC: undefined });
    assert.equal(err, '');
    assert.equal(command.slice(1, 4), 'ELF');
    assert.ok(!command.includes('glibc.malloc'));
  },
  { requires: ['musl-gcc'] },
);
