// What programs get in each way into the account.

import { variablesOf } from '../../diagnose/trials.ts';
import { toBytes, toText } from '../../hosts/node/bytes.ts';
import { finalVariables, type Observation, observe } from '../../shell/observe/observe.ts';
import type { FileRead } from '../../shell/observe/trace.ts';
import { IN_A_WINDOW, onConsole, type Variables } from '../../shell/observe/trial.ts';
import { launchWith } from '../import/proof.ts';
import { lineOf } from '../moving/destinations.ts';
import type { Item } from '../reading/item.ts';
import type { Translation } from './copy-of-home.ts';

/** Values of the shell itself, of envshim, and of processes that a trial has ended. */
const NOT_COMPARED = /^(_*ENVSHIM_\w+|_envshim_\w+|SHLVL|_|(OLD)?PWD|\w+_PID|PROMPT_COMMAND|BASH_FUNC_.*)$/;
/** What tools note for themselves, such as a copy of PATH or a digest of all variables. Their effects are compared. */
const NOTES_OF_TOOLS =
  /^(__(MISE|RTX|LMOD|MODULES)_\w+|DIRENV_(DIFF|WATCHES)|_OLD_(VIRTUAL|FISH)_\w+|_ModuleTable\w+|__shadowenv_data)$/;

export interface Look {
  /** By way in, such as "a login" or "sway, started by a login". */
  ways: Map<string, Variables>;
  /** Without their numbers, since lines move. */
  errors: Map<string, string>;
  failure: string | undefined;
  files: FileRead[];
}

export interface Account {
  shell: string;
  bare: Variables;
  /** Whether a login on the first console does more than another. */
  startsDesktop: boolean;
  onTrial(): void;
}

/** `given` are the lines of pam_env and environment.d that hold in this home. */
export async function look(
  { shell, bare, startsDesktop, onTrial }: Account,
  home: Translation,
  given: readonly Item[],
  trace?: [],
): Promise<Look> {
  onTrial();
  const found: Look = { ways: new Map(), errors: new Map(), failure: undefined, files: [] };
  const start = async (name: string, way: 'login' | 'terminal', environment: Variables): Promise<Observation> => {
    const observation = await observe({ shell, way, environment, trace });
    const { variables, started, errors, failure } = observation;
    if (variables) found.ways.set(name, comparable(variables, home));
    for (const each of started) found.ways.set(`${each.program}, started by ${name}`, comparable(each.variables, home));
    for (const line of errors.map(home.back)) found.errors.set(line.replace(/\/tmp\/\S*|\d+|~|\/\S*\//g, ''), line);
    found.failure ??= failure && `in ${name}, ${home.back(failure)}`;
    return observation;
  };
  const logIn = async (name: string, environment: Variables): Promise<FileRead[]> => {
    const login = await start(name, 'login', environment);
    const isDesktop = environment.XDG_VTNR === '1' || !login.variables;
    const parent = isDesktop ? (login.started[0]?.variables ?? login.variables) : finalVariables(login);
    const window = isDesktop ? IN_A_WINDOW : { TERM: IN_A_WINDOW.TERM };
    const terminal = parent && (await start(`a terminal inside ${name}`, 'terminal', { ...parent, ...window }));
    return [...login.files, ...(terminal?.files ?? [])];
  };

  const moved = Object.fromEntries(Object.entries(bare).map(([name, value]) => [name, home.there(value)]));
  const account = withLines(moved, given, 'pam_env', home);
  const desktop = {
    ...withLines(account, given, 'environment.d', home),
    ...IN_A_WINDOW,
    XDG_VTNR: '2',
    XDG_SESSION_TYPE: 'wayland',
  };
  const files = await Promise.all([
    logIn('a login', { ...account, ...onConsole(3) }),
    startsDesktop ? logIn('a login on tty1', { ...account, ...onConsole(1) }) : [],
    start('a terminal', 'terminal', desktop).then((terminal) => terminal.files),
  ]);
  return { ...found, files: files.flat() };
}

function withLines(
  start: Variables,
  items: readonly Item[],
  kind: Item['source']['kind'],
  home: Translation,
): Variables {
  const text = items.flatMap((item) => (item.source.kind === kind ? `${lineOf(item)}\n` : [])).join('');
  if (text === '') return start;
  return variablesOf(launchWith(toBytes(home.there(toText(text))), inBytes(start)));
}

export function inBytes(variables: Variables): Variables {
  return Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, toBytes(value)]));
}

function comparable(variables: Variables, home: Translation): Variables {
  const entries = Object.entries(variables).filter(([name]) => !NOT_COMPARED.test(name) && !NOTES_OF_TOOLS.test(name));
  return Object.fromEntries(entries.map(([name, value]) => [name, home.back(value)]));
}

export function differsOnFirstConsole({ ways }: Look): boolean {
  const outline = (way: string): string =>
    Object.keys(ways.get(way) ?? {})
      .sort()
      .join();
  return (
    [...ways.keys()].some((way) => way.endsWith('started by a login on tty1')) ||
    outline('a login') !== outline('a login on tty1')
  );
}
