import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { toRecord } from '../../src/hosts/node/records.ts';
import { NATIVE_LAUNCHER } from '../build/places.ts';
import type { Contender } from './measure.ts';

export const EXPORTS = 'export PATH=$HOME/.local/bin:$PATH\nexport EDITOR=vi\n';
export const COMMENTS_OF_4_KB = `# ${'x'.repeat(61)}\n`.repeat(64);
export const PRINTENV = `#!/bin/sh -s\n${EXPORTS}printenv\n`;

const scratch = mkdtempSync(join(tmpdir(), 'envshim-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

/** A scratch HOME with these files, and an environment for it. */
export function createHome(
  files: Record<string, string>,
  variables = 50,
): { home: string; env: Record<string, string> } {
  const home = mkdtempSync(join(scratch, 'home-'));
  for (const folder of ['shims', 'real']) mkdirSync(join(home, folder));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(home, path)), { recursive: true });
    writeFileSync(join(home, path), content, { mode: 0o755 });
  }
  const filler = Array.from({ length: variables }, (_, index) => [`V${index}`, 'x'.repeat(40)]);
  return { home, env: { HOME: home, PATH: `${home}/shims:${home}/real:/usr/bin:/bin`, ...Object.fromEntries(filler) } };
}

export interface Setup {
  script?: string;
  envFile?: string;
  launcher?: string;
  variables?: number;
  emptyPathEntries?: number;
  /** Start from the environment that a first launch produced. */
  nested?: boolean;
}

/** A launch of `true` through a shim. */
export function shimmed(
  name: string,
  { script, envFile, launcher = NATIVE_LAUNCHER, variables, emptyPathEntries = 0, nested }: Setup,
): Contender {
  const files = {
    ...(script && { '.config/envshim/script': script }),
    ...(envFile && { '.config/envshim/env': envFile }),
  };
  const { home, env } = createHome(files, variables);
  const padding = Array.from({ length: emptyPathEntries }, (_, index) => `/absent/${index}:`).join('');
  env.PATH = `${home}/shims:${padding}${home}/real:/usr/bin:/bin`;
  const contender = { name, argv: [join(home, 'shims/app')], env };
  symlinkSync(launcher, join(home, 'shims/app'));
  const delivered = proveDelivery(contender);
  return nested ? { ...contender, env: delivered } : contender;
}

/** Makes sure that the contender does the job, with `printenv` as its target, which then gives way to `true`. */
export function proveDelivery({ name, argv: [command = '', ...args], env }: Contender): Record<string, string> {
  const target = join(env.HOME ?? '', 'real/app');
  symlinkSync('/usr/bin/printenv', target);
  const listing = execFileSync(command, [...args, '-0'], {
    env,
    encoding: 'latin1',
    stdio: 'pipe',
    maxBuffer: 2 ** 24,
  });
  const delivered = toRecord(listing.split('\0'));
  if (delivered.EDITOR !== 'vi') throw new Error(`${name} did not deliver the variables`);
  rmSync(target);
  symlinkSync('/bin/true', target);
  return delivered;
}
