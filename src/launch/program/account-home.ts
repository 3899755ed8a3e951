import { parseAccounts, readAccounts } from '../base/accounts.ts';
import { runChild } from '../base/child.ts';
import { failed } from '../base/errno.ts';
import type { Bytes, LauncherSystem } from '../base/system.ts';
import { findProgram } from './search.ts';

/** A directory server that is down must not hold up a login. */
const PATIENCE_MS = 1000;
const ANSWER_LIMIT = 64 * 1024;

/** The system, knowing the home of an account that is not in /etc/passwd. A static binary has to ask `getent`. */
export async function withAccountHome(system: LauncherSystem, path: Bytes | undefined): Promise<LauncherSystem> {
  const { files, uid } = system;
  if (readAccounts(files).some((account) => account.uid === uid)) return system;
  const getent = findProgram(files, 'getent', undefined) ?? findProgram(files, 'getent', path);
  if (!getent) return system;
  const request = {
    path: getent,
    argv: [getent, 'passwd', String(uid)],
    environment: [],
    inputs: new Map([[0, '']]),
    outputLimits: new Map([1, 2].map((descriptor) => [descriptor, ANSWER_LIMIT])),
  };
  const result = await runChild(system, request, { deadline: system.now() + PATIENCE_MS }).catch(() => undefined);
  if (result === undefined || failed(result)) return system;
  if (result.ending.kind === 'interrupted') system.endBySignal(result.ending.signal);
  const answer = result.ending.kind === 'exited' ? result.output(1) : '';
  return { ...system, accountHome: () => parseAccounts(answer)[0]?.home };
}
