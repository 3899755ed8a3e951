import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { LAUNCHERS } from '../support/machine.ts';
import { onNativeLauncher } from '../support/sandbox.ts';

const EVERY_BYTE = Buffer.from(Array.from({ length: 4096 }, (_, index) => (index * 7 + 65) % 256));

onNativeLauncher('C and TypeScript give files the same fingerprint, whatever their bytes', (box) => {
  box.envFile('# envshim: watch=~/watched\nA=1');
  box.write('watched', EVERY_BYTE);
  const native = box.launch().variables.ENVSHIM_LOADED;
  copyFileSync(LAUNCHERS.node, box.envshim);
  assert.match(native, /^1:\w{14}:app$/);
  assert.equal(box.launch().variables.ENVSHIM_LOADED, native);
});
