// Whether what a running desktop starts gets an edit, and if not, the step that is left.

import { desktopSessions, isDesktopProgram, isStartedBySystemd } from '../install/shims/desktops.ts';
import type { Advice } from '../install/shims/login-advice.ts';
import { installedMenus, menusWithoutShim } from '../install/shims/menus.ts';
import type { Environment } from '../launch/base/environment.ts';
import type { Configuration } from '../launch/config/configuration.ts';
import { LIVE_DESKTOPS } from '../launch/config/settings.ts';
import type { Loaded } from '../launch/load.ts';
import { ancestorLoad, hasLoaded } from '../launch/session/marks.ts';
import { takesBack } from '../launch/session/once.ts';
import { findsShell, SET_BY_DESKTOP } from '../launch/session/running-desktop.ts';
import { hasSwayLink, SWAY, withoutSwayLink } from '../launch/session/sway-link.ts';
import { AWESOME, onBusOf, readAwesome } from '../machine/awesome.ts';
import { isSandboxed, ownProcessesWhose, type Process, startingEnvironment } from '../machine/processes.ts';
import { hasShimFirst } from '../machine/programs.ts';
import { contextFor } from '../user/loading.ts';

const SET_UP = 'run "envshim setup desktop"';
const LOG_IN = 'log in again once';

export interface RunningDesktop {
  process: Process;
  /** What it started with, which stays old under every way in. */
  environment: Environment;
}

export interface AskedDesktop extends RunningDesktop {
  /** What it starts programs from. */
  present: Environment;
  /** An awesome that was asked, and gave no answer. */
  isSilent: boolean;
}

type Outcome = Pick<Loaded, 'hasFailed' | 'environment'>;

/** Those of this account that go by the same files as this command. */
export function runningDesktops(): RunningDesktop[] {
  const sessions = desktopSessions();
  const { config } = contextFor().directories;
  const found = ownProcessesWhose((name) => isDesktopProgram(name, sessions) && !isStartedBySystemd(name));
  return found.flatMap((process) => {
    const environment = startingEnvironment(process);
    const isFork = found.some(({ pid }) => pid === process.parent);
    if (isFork || typeof environment === 'string' || isSandboxed(process)) return [];
    return contextFor('', environment).directories.config === config ? { process, environment } : [];
  });
}

/** Only awesome can be asked. */
export async function askDesktop(desktop: RunningDesktop): Promise<AskedDesktop> {
  if (desktop.process.name !== AWESOME) return unasked(desktop);
  const present = await readAwesome(onBusOf(desktop.environment, contextFor()));
  return { ...unasked(desktop), ...(present ? { present } : { isSilent: true }) };
}

/** It goes by the variables of its start, of which sway hands on all but the folder of our link. */
export function unasked(desktop: RunningDesktop): AskedDesktop {
  return { ...desktop, present: withoutSwayLink(desktop.environment), isSilent: false };
}

/** Whether the session gives the name a value that no edit replaces. sway's own are not among those of its start. */
export function keepsItsOwn({ process, present }: AskedDesktop, name: string): boolean {
  return hasWayIn(process.name) && SET_BY_DESKTOP.includes(name) && (process.name === SWAY || present.has(name));
}

/** The first thing to do; undefined if new programs have the present values. */
export function stepLeft(desktop: AskedDesktop, files: Configuration, loaded: Outcome): Advice | undefined {
  const { name } = desktop.process;
  if (!hasWayIn(name)) return stepForMenus(name, files);
  const obstacle = files.settings.live.includes(name) ? holdsBack(name, loaded) : undefined;
  return obstacle ?? (name === SWAY ? stepForSway(desktop.environment, files) : stepForAwesome(desktop, files));
}

/** A desktop takes no edit that could lock the user out. */
function holdsBack(name: string, { hasFailed, environment }: Outcome): Advice | undefined {
  const problem = `what ${name} starts keeps the last good values`;
  if (hasFailed) return { problem, remedy: 'mend the files, so that they load' };
  return findsShell(contextFor(), environment) ? undefined : { problem, remedy: 'end PATH in :$PATH' };
}

/** What gets an edit where no step is left. */
export function reachedPrograms({ process: { name } }: RunningDesktop): string {
  return `what ${hasWayIn(name) ? name : installedMenus().join(' or ')} starts`;
}

export function hasWayIn(name: string): boolean {
  return LIVE_DESKTOPS.includes(name);
}

function stepForSway(environment: Environment, { settings }: Configuration): Advice | undefined {
  const hasLink = hasSwayLink(contextFor(), environment);
  if (!settings.live.includes(SWAY)) return behind(SWAY, hasLink ? SET_UP : `${SET_UP}, then ${LOG_IN}`);
  if (hasLink) return undefined;
  const [path, withoutLink] = [environment, withoutSwayLink(environment)].map((each) => each.get('PATH'));
  if (path !== withoutLink) return { problem: 'the link by which sway follows edits is gone', remedy: LOG_IN };
  const hasShim = hasShimFirst(SWAY) || ancestorLoad(environment)?.target === SWAY;
  return behind(SWAY, hasShim ? LOG_IN : `${SET_UP}, then ${LOG_IN}`);
}

function stepForAwesome({ present, isSilent }: AskedDesktop, files: Configuration): Advice | undefined {
  if (!files.settings.live.includes(AWESOME)) return behind(AWESOME, `${SET_UP}, then "envshim publish"`);
  if (isSilent)
    return {
      problem: 'awesome does not answer awesome-client, so what it starts gets no edit',
      remedy:
        'see that awesome-client is installed, and that awesome has a session bus and require("awful.remote") in rc.lua',
    };
  return hasLoaded(present, files.fingerprint()) ? undefined : behind(AWESOME, 'run "envshim publish"');
}

function stepForMenus(name: string, files: Configuration): Advice | undefined {
  const lacking = menusWithoutShim();
  if (installedMenus().length === 0) return behind(name, 'log in again after an edit');
  if (lacking.length > 0) return behind(name, `for what its menu starts, run "envshim add ${lacking.join(' ')}"`);
  if (takesBack(files, 'settings')) return undefined;
  return {
    problem: `what the menu of ${name} starts gets edits, but keeps a deleted variable`,
    remedy: 'add the line "# envshim: once" to the script',
  };
}

function behind(name: string, remedy: string): Advice {
  return { problem: `what ${name} starts keeps its old values`, remedy };
}
