import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { checkLauncher } from '../build/check-launcher.ts';
import { fillHeapImage, REPEATABLE, rehearse } from '../build/heap-image.ts';
import { compileCore, fastest, linkLauncher } from '../build/native.ts';
import { requireStatic } from './elf.ts';
import type { Targets } from './targets.ts';

/**
 * Only this machine's launcher rehearses, since the other could not start itself through a shim without a binfmt
 * entry. Both engines make the same blocks in the same order, so the sightings suit both.
 */
export async function buildLaunchers({ native, foreign }: Targets): Promise<void> {
  const core = await compileCore(native.compiler);
  for (const { launcher, compiler, arch } of [native, foreign]) {
    mkdirSync(dirname(launcher), { recursive: true });
    await linkLauncher(core, launcher, fastest(), compiler);
    requireStatic(launcher, arch);
  }
  const sightings = await rehearse(native.launcher, REPEATABLE);
  for (const { launcher, emulator } of [native, foreign]) {
    await fillHeapImage(launcher, sightings, emulator);
    await checkLauncher(launcher, emulator);
  }
}
