// What setup has come to, by the word of a real shell.

import { basename } from 'node:path';
import type { PartResult } from '../install/setup/part.ts';
import { accountShell } from '../machine/accounts.ts';
import { adviceOnStarts, reasonForNoTrial, tryEveryWay } from './trials.ts';

/** The shell counts as set up only if a login and a terminal load. */
export async function confirmed(result: PartResult): Promise<PartResult> {
  if (result.part !== 'shell' || result.state !== 'set up') return result;
  const [name, reason] = [basename(accountShell()), reasonForNoTrial()];
  if (reason) return { ...result, message: `${name} has the hook, but was not tried, since ${reason}` };
  const advice = adviceOnStarts(await tryEveryWay(), { needsSetup: false });
  if (advice.length === 0) return result;
  const message = `${name} has the hook, but did not get the variables in a trial`;
  return { ...result, state: 'left', message, advice: [...result.advice, ...advice] };
}
