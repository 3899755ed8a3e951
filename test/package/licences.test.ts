import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { licenceNotices } from '../../scripts/build/licences.ts';
import { COMMAND } from '../../scripts/build/places.ts';
import { ROOT } from '../support/machine.ts';
import { onNativeLauncher, scenario } from '../support/sandbox.ts';

const titles = (notices) => [...notices.matchAll(/^== (.*) ==$/gm)].map(([, title]) => title);

test('the notices name the engine, the C library, libgcc and each bundled package once', () => {
  const bundled = ['node_modules/yaml/a.js', 'src/index.ts', 'node_modules/yaml/b.js', 'node_modules/@clack/core/c.js'];
  const notices = licenceNotices(bundled, 'musl');
  assert.deepEqual(titles(notices), ['quickjs-ng', 'musl', 'libgcc', '@clack/core', 'yaml']);
  for (const text of [/Fabrice Bellard/, /Unicode, Inc/, /Rich Felker/, /GCC RUNTIME LIBRARY EXCEPTION/, /Eemeli Aro/])
    assert.match(notices, text);
  assert.doesNotMatch(notices, /LESSER GENERAL PUBLIC/);
});

test('glibc comes with the LGPL and with how to relink', () => {
  const notices = licenceNotices([], 'glibc');
  assert.deepEqual(titles(notices), ['quickjs-ng', 'glibc', 'libgcc']);
  assert.match(notices, /To relink.*GNU LESSER GENERAL PUBLIC LICENSE.*END OF TERMS AND CONDITIONS/s);
});

test('the Node launcher brings no notices of C code', () => {
  assert.deepEqual(titles(licenceNotices(['node_modules/yaml/a.js'], undefined)), ['yaml']);
});

scenario('a bundled package without a licence text stops the build', (box) => {
  const bundled = [box.write('node_modules/outer/node_modules/bare/index.js', '')];
  box.write('node_modules/outer/LICENSE', 'The terms of another package');
  assert.throws(() => licenceNotices(bundled, 'musl'), /bare has no licence text/);
  box.write('node_modules/outer/node_modules/bare/LICENSE', '\n');
  assert.throws(() => licenceNotices(bundled, 'musl'), /bare has no licence text/);
});

onNativeLauncher('the build names the C library that is in its launcher', () => {
  const linked = /GLIBC_2\.|glibc\.malloc/.test(readFileSync(COMMAND, 'latin1')) ? 'glibc' : 'musl';
  const named = titles(readFileSync(`${ROOT}/dist/share/LICENSES.txt`, 'utf8'));
  assert.deepEqual(named.slice(0, 3), ['quickjs-ng', linked, 'libgcc']);
  for (const name of ['execa', 'yaml', 'yargs']) assert.ok(named.includes(name), name);
});
