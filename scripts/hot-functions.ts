// Lists the C functions that the rehearsed launches run. It needs valgrind.

import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import which from 'which';
import { fillHeapImage, REPEATABLE, rehearse } from './build/heap-image.ts';
import { HOT_FUNCTIONS } from './build/hot-code.ts';
import { compileCore, linkLauncher } from './build/native.ts';
import { BUILD } from './build/places.ts';

const folder = mkdtempSync(join(BUILD, 'hot-functions-'));
const launcher = join(folder, 'envshim');
await linkLauncher(await compileCore(), launcher, ['-static']);
await fillHeapImage(launcher, await rehearse(launcher));

const flags = ['--tool=callgrind', '--trace-children=yes', '--dump-before=execve', '--compress-strings=no'];
await rehearse(launcher, REPEATABLE, [await which('valgrind'), ...flags, `--callgrind-out-file=${folder}/calls.%p`]);

const profiles = readdirSync(folder)
  .filter((name) => name.startsWith('calls.'))
  .map((name) => readFileSync(join(folder, name), 'utf8'))
  .filter((profile) => profile.includes('fn=JS_CallInternal'));
const called = new Set(profiles.join('').match(/(?<=^fn=)\w+/gm));
const defined = new Set((await execa('nm', [launcher])).stdout.match(/(?<= [tT] )\w+/g));
const names = [...defined].filter((name) => called.has(name)).sort();
writeFileSync(HOT_FUNCTIONS, `${names.join(' ').replace(/(.{1,120})( |$)/g, '$1\n')}`);
rmSync(folder, { recursive: true });
