import { dirname } from 'node:path';
import { Refusal } from '../../user/refusal.ts';
import type { Manifest } from './manifest.ts';

const CONSEQUENCES = { before: 'no link was changed', after: 'the links are in place' };

export async function runHook(
  { file, realPath }: Manifest,
  name: 'before' | 'after',
  output: 'stdout' | 'stderr',
): Promise<void> {
  const command = file.data.hooks?.[name];
  if (command === undefined) return;
  const { execa } = await import('execa');
  const { failed, exitCode, signal } = await execa('/bin/sh', ['-c', command], {
    cwd: dirname(realPath),
    stdio: ['inherit', output === 'stdout' ? 1 : 2, 'inherit'],
    reject: false,
  });
  if (!failed) return;
  throw new Refusal(
    `${file.placeOf(['hooks', name])}: the ${name} hook ended with ${signal ?? `status ${exitCode}`}; ${CONSEQUENCES[name]}`,
    'mend it, then sync again',
  );
}
