// Passes a saved change on to what is running, and says how far it got.

import { type Run, readHistory } from '../links/plan/history.ts';
import { findShims } from '../links/shims/survey.ts';
import { accountShell } from '../machine/accounts.ts';
import { holdsHook, hookOf, startupFiles, systemHook } from '../machine/startup-files.ts';
import { installedGenerator } from '../machine/systemd.ts';
import { textAt } from '../user/paths.ts';
import { row, say } from './output.ts';

/** The ways by which the change arrives. */
export interface ChangeReach {
  /** When the account's shell gets it; null without the hook. */
  shells: 'prompt' | 'login' | null;
  shims: boolean;
}

export async function afterSaving(): Promise<ChangeReach> {
  return { shells: whenShellsLoad(), shims: findShims(readableHistory()).length > 0 };
}

export function sayReach({ shells, shims }: ChangeReach): void {
  const reached = [
    shells === 'prompt' && 'shells with the hook, at their next prompt',
    shells === 'login' && 'your shell, at the next login',
    shims && 'new launches through shims',
  ].filter((way) => way !== false);
  if (reached.length > 0) {
    say('The change reaches:', ...reached.map((way) => `  ${way}`));
    say('Other programs that are running keep their old values until you restart them.');
  }
  if (!shells && !shims && installedGenerator()?.state !== 'ok')
    say(row('', 0, 'Nothing loads your variables at login yet. The next step is "envshim setup".'));
}

/** Plain sh has no way to run code before a prompt. */
function whenShellsLoad(): ChangeReach['shells'] {
  const hook = hookOf(accountShell());
  if (!hook) return null;
  const isHooked = startupFiles(hook, '/etc').some(({ path }) => holdsHook(textAt(path)));
  if (isHooked) return hook === 'sh' ? 'login' : 'prompt';
  return systemHook('/etc') ? 'login' : null;
}

/** The change is saved by now, so a damaged history is left for `doctor` to tell. */
function readableHistory(): Run[] {
  try {
    return readHistory();
  } catch {
    return [];
  }
}
