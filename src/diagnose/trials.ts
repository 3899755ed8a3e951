// The ways in which a user comes to a prompt, tried with the account's real shell.

import { basename } from 'node:path';
import { toBytes, toText } from '../hosts/node/bytes.ts';
import type { Advice } from '../install/shims/login-advice.ts';
import { Entries } from '../launch/base/entries.ts';
import { Environment } from '../launch/base/environment.ts';
import { LOADED } from '../launch/base/own-variables.ts';
import { load } from '../launch/load.ts';
import { isInsideScript } from '../launch/script/exemption.ts';
import { accountShell } from '../machine/accounts.ts';
import { isShim, pickedByPath } from '../machine/programs.ts';
import { readShellFile } from '../shell/files.ts';
import { type Observation, observe } from '../shell/observe/observe.ts';
import { isStarter } from '../shell/observe/stand-ins.ts';
import type { FileLine } from '../shell/observe/trace.ts';
import { bareEnvironment, IN_A_WINDOW, onConsole, TRIAL, type Variables } from '../shell/observe/trial.ts';
import { familyOf } from '../shell/startup-files.ts';
import { contextFor } from '../user/loading.ts';
import { shown } from '../user/places.ts';

export interface Start extends Pick<Observation, 'changes' | 'failure' | 'last'> {
  way: 'login' | 'terminal';
  /** What it began with. */
  inherited: Variables;
  /** What the user ends up with: at the prompt, or in the desktop that a login starts. Undefined after a failure. */
  variables: Variables | undefined;
}

export function reasonForNoTrial(): string | undefined {
  if (process.env[TRIAL] || isInsideScript(contextFor())) return 'this runs inside the script or a trial';
  return familyOf(accountShell()) ? undefined : `envshim cannot observe ${basename(accountShell())}`;
}

/** A login on the first console, and then a terminal inside it. */
export async function tryLoginAndTerminal(trace?: readonly string[]): Promise<Start[]> {
  const login = await tryStart('login', { ...bareEnvironment(accountShell()), ...onConsole(1) }, trace);
  if (!login.variables) return [login];
  return [login, await tryStart('terminal', { ...login.variables, ...IN_A_WINDOW }, trace)];
}

/** Those two, and a terminal under a desktop that nothing has reached, where sh would read no file. */
export async function tryEveryWay(): Promise<Start[]> {
  const shell = accountShell();
  // With no names, a trace costs little, and tells where a shell hangs.
  const bare = familyOf(shell) === 'sh' ? [] : tryStart('terminal', { ...bareEnvironment(shell), ...IN_A_WINDOW }, []);
  return (await Promise.all([tryLoginAndTerminal([]), bare])).flat();
}

export async function tryStart(way: Start['way'], inherited: Variables, trace?: readonly string[]): Promise<Start> {
  const request = { shell: accountShell(), way, environment: inherited, trace };
  const { variables, started, changes, failure, last } = await observe(request);
  const program = started.at(-1);
  const next = !variables || (way === 'login' && program && isStarter(program.program)) ? program : undefined;
  return { way, inherited, changes, failure, last, variables: next ? await pastShim(next) : variables };
}

/** For each way in that fails or does not load, where it stops. `lacking` names what is lost by that. */
export function adviceOnStarts(
  starts: readonly Start[],
  { needsSetup, lacking = 'the variables' }: { needsSetup: boolean; lacking?: string },
): Advice[] {
  const unreached = starts.filter((start) => !isReached(start));
  const ways = [...new Map(unreached.map((start) => [start.way, start])).values()];
  return ways.map(({ way, failure, last }) => {
    if (failure) {
      const remedy = `mend ${last ? 'that line' : 'the startup file that waits or exits'}; if it is only slow, raise ENVSHIM_TIMEOUT`;
      return { problem: `in a ${way}, ${failure}`, remedy };
    }
    const problem = `a ${way} of ${basename(accountShell())} does not load, and so lacks ${lacking}`;
    if (needsSetup) return { problem, remedy: 'run: envshim setup shell' };
    return {
      problem: problem + (last ? `; the last line that it runs is ${shown(last.file)}:${last.line}` : ''),
      remedy: "see that nothing returns, starts another shell or sets ENVSHIM_DISABLE before envshim's opening line",
    };
  });
}

export function isReached({ variables }: Start): boolean {
  return variables?.[LOADED] !== undefined;
}

export function environmentOf(variables: Variables): Environment {
  return new Environment(new Entries(Object.entries(variables).map(([name, value]) => toBytes(`${name}=${value}`))));
}

export function variablesOf(environment: Environment): Variables {
  return Object.fromEntries(environment.names().map((name) => [toText(name), toText(environment.get(name) ?? '')]));
}

export function textAt({ file, line }: FileLine): string {
  return readShellFile(file)?.text.split('\n', line)[line - 1]?.trim() ?? '';
}

/** Whether the line is one by which envshim gives the variables. */
export function isHookLine(place: FileLine): boolean {
  return /envshim\W* (hook|print)\b|# added by envshim/.test(textAt(place).replace(/^#.*/, ''));
}

/** A trial starts no desktop, so the load that its shim would do is done here. */
async function pastShim({ program, variables }: Observation['started'][number]): Promise<Variables> {
  const picked = pickedByPath(program);
  if (!picked || !isShim(picked)) return variables;
  const { environment } = await load(contextFor(program, environmentOf(variables)), { reuse: 'allowed' });
  return variablesOf(environment);
}
