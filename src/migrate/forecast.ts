// Whether `migrate` is worth a try, by reading alone.

import { surveyReach } from '../install/setup/reach.ts';
import { surveyShims } from '../install/shims/survey.ts';
import { NO_CHANGES } from '../launch/base/environment.ts';
import { accountShell } from '../machine/accounts.ts';
import { readHistory } from '../plan/history.ts';
import { bareEnvironment } from '../shell/observe/trial.ts';
import { familyOf } from '../shell/startup-files.ts';
import { Refusal } from '../user/refusal.ts';
import { factsOf, ofThisSession } from './migration.ts';
import { decide } from './moving/decide.ts';
import { isThere, readFiles } from './moving/destinations.ts';
import { readBeforeShells, readHome } from './reading/home.ts';

/** It runs neither a shell nor the script, so a trial may still take a move back. */
export function hasSomethingToMove(): boolean {
  const family = familyOf(accountShell());
  if (!family) return false;
  try {
    const reach = surveyReach(surveyShims(undefined, readHistory()), '/etc');
    const read = readFiles(family, NO_CHANGES);
    // Without a load, only the names that the files give are known.
    const names = [...read.setIn.keys()];
    const files = { ...read, given: new Map(names.map((name) => [name, null])) };
    const variables = { ...Object.fromEntries(names.map((name) => [name, ''])), ...bareEnvironment(accountShell()) };
    const home = readHome(family, readBeforeShells(reach), { variables, files: [] }, reach);
    const decisions = decide(home.items, factsOf(home, files, variables, ofThisSession(home)), new Map());
    return [...decisions].some(
      ([item, { outcome }]) => outcome === 'moved' || (outcome === 'copied' && !isThere(item, files)),
    );
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}
