import assert from 'node:assert/strict';
import { onNativeLauncher } from '../support/sandbox.ts';

/** Without the build's rehearsals it is about 80. */
const MOST_COPIED_PAGES = 50;

onNativeLauncher('a launch copies few pages of the heap image', (box) => {
  box.script('cat /proc/$PPID/smaps > ~/smaps');
  box.launch();
  const writable = box.read('smaps').split(/^(?=\w+-\w+ rw-p .*envshim$)/m)[1] ?? '';
  const kilobytes = (field: string): number => Number(new RegExp(`^${field}: +(\\d+) kB`, 'm').exec(writable)?.[1]);
  const copied = kilobytes('Anonymous') / kilobytes('KernelPageSize');
  assert.ok(copied > 0 && copied <= MOST_COPIED_PAGES, `${copied} pages`);
});
