// What the user manager and the session bus hold, which is what a publication builds on.

import { Entries } from '../launch/base/entries.ts';
import { Environment, filterChanges } from '../launch/base/environment.ts';
import type { Bytes } from '../launch/base/system.ts';
import { Configuration } from '../launch/config/configuration.ts';
import { STANDARD_DIRECTORIES } from '../launch/program/search.ts';
import type { Context } from '../launch/report/context.ts';
import { lastingNames } from '../launch/session/agents.ts';
import { SYSTEMCTL } from '../launch/session/helpers.ts';
import { readGenerated } from '../launch/session/kept-result.ts';
import { sessionNames } from '../launch/session/marks.ts';
import { LOGIN } from '../launch/session/once.ts';
import { hasSessionBus, isManagerRunning, parseShownEnvironment } from '../launch/session/systemd.ts';
import { readProcess, startingEnvironment } from '../machine/processes.ts';
import { withHelpers } from '../user/helpers.ts';

/** These are the same in each of an account's logins. */
const OF_THE_ACCOUNT = /^(HOME|USER|LOGNAME|SHELL|XDG_RUNTIME_DIR|DBUS_SESSION_BUS_ADDRESS)=/;

export interface Receivers {
  /** Each is undefined if it cannot be read. */
  manager?: Environment;
  /** What the bus was started with. It tells nobody what it has been handed since. */
  bus?: Environment;
  /** dbus-broker has no variables of its own: systemd starts all its services. */
  isBroker: boolean;
  /** What the files are applied to. */
  start: Environment;
}

export async function readReceivers(context: Context): Promise<Receivers> {
  const [manager, daemon] = [await readManager(context), await findBus(context)];
  const started = daemon && startingEnvironment(daemon);
  const bus = typeof started === 'object' ? started : undefined;
  const start = manager ? beforeUnrecorded(context, manager) : withOwnAgents(context, bus ?? bareLogin(context));
  // With another login's id, the files would win over what others have set.
  return {
    manager,
    bus,
    isBroker: daemon?.name.includes('broker') ?? false,
    start: start.with(new Map([[LOGIN, null]])),
  };
}

/** A manager that is only busy has variables that a publication would overwrite, so that is fatal. */
export async function readManager(context: Context): Promise<Environment | undefined> {
  if (!isManagerRunning(context)) return undefined;
  const answer = await withHelpers(context, (helpers) => helpers.systemctl(['show-environment']));
  if (!('cause' in answer)) return parseShownEnvironment(answer.output(1));
  if ('isLate' in answer) context.warn({ file: SYSTEMCTL, ...answer, starting: 'without publishing', fatal: true });
  return undefined;
}

async function findBus(context: Context): Promise<ReturnType<typeof readProcess>> {
  if (!hasSessionBus(context)) return undefined;
  const pid = await withHelpers(context, (helpers) => helpers.busProcessId());
  const daemon = pid === undefined ? undefined : readProcess(pid);
  // In a container the number may be another process's.
  return daemon?.isOwn && daemon.name.includes('dbus') ? daemon : undefined;
}

/** Published marks hide the generator's, and so do not tell of a name that it has given since. */
function beforeUnrecorded(context: Context, manager: Environment): Environment {
  const generated = readGenerated(context);
  if (!generated) return manager;
  const [given, recorded] = [sessionNames(manager.with(generated.changes)), sessionNames(manager)];
  const isUnrecorded = (name: Bytes): boolean =>
    given.has(name) && !recorded.has(name) && manager.get(name) === generated.changes.get(name);
  return manager.with(filterChanges(generated.before, isUnrecorded));
}

/** Without the agents that the files have started, each publication would start them again. */
function withOwnAgents(context: Context, start: Environment): Environment {
  const { system, inherited } = context;
  const added = [...sessionNames(inherited)].flatMap(([name, how]) =>
    how === 'added' && !start.has(name) ? name : [],
  );
  const { keep } = new Configuration({ ...context, warn: () => {} }).settings;
  const lasting = lastingNames(system.files, inherited, added, keep);
  return start.with(new Map(lasting.map((name) => [name, inherited.get(name) ?? null])));
}

function bareLogin({ inherited }: Context): Environment {
  const entries = inherited.entries.filter((entry) => OF_THE_ACCOUNT.test(entry));
  return new Environment(new Entries([...entries, `PATH=${STANDARD_DIRECTORIES.join(':')}`]));
}
