import { dirname } from 'node:path';
import { Refusal } from '../user/refusal.ts';
import type { Section } from './entries.ts';
import type { Manifest } from './manifest.ts';

export type HookOutput = 'stdout' | 'stderr' | 'none';

const STREAMS = {
  stdout: ['inherit', 1, 'inherit'],
  stderr: ['inherit', 2, 'inherit'],
  none: ['ignore', 'ignore', 'ignore'],
} as const;

export async function runHook(
  { file, realPath }: Manifest,
  { group, keys, hooks }: Section,
  name: keyof Section['hooks'],
  output: HookOutput,
): Promise<void> {
  const command = hooks[name];
  if (command === undefined) return;
  const { execa } = await import('execa');
  const { failed, exitCode, signal } = await execa('/bin/sh', ['-c', command], {
    cwd: dirname(realPath),
    stdio: STREAMS[output],
    reject: false,
  });
  if (!failed) return;
  const whose = group === undefined ? '' : ` of "${group}"`;
  const consequence = name === 'before' ? `no link${whose} was changed` : `the links${whose} are in place`;
  throw new Refusal(
    `${file.placeOf([...keys, 'hooks', name])}: the ${name} hook ended with ${signal ?? `status ${exitCode}`}; ${consequence}`,
    'mend it, then sync again',
  );
}
