// Works out a migration: move all that can move, and take back what real shells object to.

import { fromRecord } from '../hosts/node/records.ts';
import { surveyReach } from '../install/setup/reach.ts';
import { surveyShims } from '../install/shims/survey.ts';
import { accountShell } from '../machine/accounts.ts';
import { readHistory } from '../plan/history.ts';
import { bareEnvironment, type Variables } from '../shell/observe/trial.ts';
import { familyOf } from '../shell/startup-files.ts';
import { contextFor, loadAfresh } from '../user/loading.ts';
import { Refusal } from '../user/refusal.ts';
import { blame, firstCulprit } from './judging/blame.ts';
import { REAL_HOME } from './judging/copy-of-home.ts';
import { Judge } from './judging/judge.ts';
import { differsOnFirstConsole, look } from './judging/ways-in.ts';
import type { Decisions, Facts } from './moving/decide.ts';
import { type Files, obstacleTo, readFiles } from './moving/destinations.ts';
import { type Proposal, propose } from './moving/proposal.ts';
import { type Home, readBeforeShells, readHome } from './reading/home.ts';

export interface Migration {
  home: Home;
  files: Files;
  judge: Judge;
  proposal: Proposal;
}

/** Changes nothing, but starts the account's shell. `onTrial` is told of each round. */
export async function workOutMigration(onTrial: () => void): Promise<Migration> {
  const shell = accountShell();
  const family = familyOf(shell);
  if (!family)
    throw new Refusal(`migrate cannot read the startup files of ${shell}`, 'it knows bash, zsh, fish and sh');
  const history = readHistory();
  const reach = surveyReach(surveyShims(undefined, history), '/etc');
  const early = readBeforeShells(reach);
  const account = { shell, bare: bareEnvironment(shell), startsDesktop: true, onTrial };
  const before = await look(account, REAL_HOME, early.items, []);
  if (before.failure)
    throw new Refusal(
      `${before.failure}, so nothing was changed`,
      'mend that, or allow more time with ENVSHIM_TIMEOUT=30s',
    );
  account.startsDesktop = differsOnFirstConsole(before);
  if (!account.startsDesktop) for (const way of before.ways.keys()) if (way.endsWith('tty1')) before.ways.delete(way);

  const variables: Variables = Object.assign({}, ...before.ways.values(), before.ways.get('a login'));
  const home = readHome(family, early, { variables, files: before.files }, reach);
  const files = readFiles(family, (await loadAfresh(contextFor('', fromRecord(account.bare)))).given);
  const alsoHad = ofThisSession(home);
  const judge = new Judge(account, home, history, { before, bare: account.bare, alsoHad });
  const facts = factsOf(home, files, variables, alsoHad);

  const takenBack: Decisions = new Map();
  const proposeWith = (more: Decisions): Proposal =>
    propose(home.items, facts, files, new Map([...takenBack, ...more]));
  for (;;) {
    const proposal = proposeWith(new Map());
    const objections = await judge.objectionsTo(proposal);
    if (objections.length === 0) return { home, files, judge, proposal };
    const blamed = blame(objections, proposal.decisions, home.items, variables);
    const objectionsWith = (more: Decisions): ReturnType<Judge['objectionsTo']> =>
      judge.objectionsTo(proposeWith(more));
    for (const [item, decision] of blamed.size > 0
      ? blamed
      : await firstCulprit(objections, proposal.decisions, objectionsWith))
      takenBack.set(item, decision);
  }
}

/** No trial reads ~/.xprofile, but the session that this command runs in may have. */
export function ofThisSession({ items }: Home): Variables {
  const names = items.flatMap(({ source, sets }) => (source.kind === 'session' ? [...sets] : []));
  return Object.fromEntries(
    names.flatMap((name) => (process.env[name] === undefined ? [] : [[name, process.env[name]]])),
  );
}

export function factsOf({ items }: Home, files: Files, variables: Variables, alsoHad: Variables): Facts {
  const exports = items.flatMap((item) => [...(item.exportsAll ? item.sets : item.exports)]);
  return {
    exported: new Set([...Object.keys(variables), ...exports]),
    obstacleTo(item) {
      const isUnread = item.source.kind === 'session' && [...item.sets].some((name) => !(name in alsoHad));
      return isUnread ? 'this session has not read that file' : obstacleTo(item, files);
    },
  };
}
