// The one way to ask a real shell what its startup files do. Such a start is called a trial.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { toText } from '../../hosts/node/bytes.ts';
import { isIdentifier } from '../../launch/base/environment.ts';
import { formatDuration, parseDuration } from '../../launch/config/duration.ts';
import { describeError } from '../../user/refusal.ts';
import { familyOf } from '../startup-files.ts';
import { DRIVERS } from './drivers.ts';
import { endLeftovers, whenInterrupted } from './leftovers.ts';
import { writeStandIns } from './stand-ins.ts';
import { type Change, type FileLine, type FileRead, readTrace } from './trace.ts';
import { TRIAL, type Trial, type TrialRequest, type Variables } from './trial.ts';

const LIMIT_MS = 10_000;
const MOST_ERROR_BYTES = 64 * 1024;
/** What a shell says of having no terminal. */
const OF_NO_TERMINAL = /job control|terminal process group|can't access tty|^stty: /;

export interface Observation {
  /** What a program gets from the first prompt. Undefined if the shell did not come that far. */
  variables: Variables | undefined;
  /** The desktops, multiplexers and `exec`s that the files would have started, each with what it would have got. */
  started: { program: string; variables: Variables }[];
  errors: string[];
  /** Why there are no variables at all. */
  failure: string | undefined;
  /** For each traced name, the line that last set or removed it. */
  lines: Map<string, FileLine>;
  /** For each traced name, all such lines in the order in which they ran. */
  changes: Map<string, Change[]>;
  /** With a trace, the files that bash or zsh has read. */
  files: FileRead[];
  /** With a trace, the last line that they have run. */
  last?: FileLine;
}

/** Starts the shell, and ends it and all that it has started. It writes no history, and starts no desktop. */
export async function observe(request: TrialRequest): Promise<Observation> {
  const folder = mkdtempSync(join(tmpdir(), 'envshim-trial-'));
  const trial: Trial = {
    ...request,
    trace: request.trace?.filter(isIdentifier),
    folder,
    standIns: join(folder, 'bin'),
    starters: [],
  };
  const removeFolder = (): void => rmSync(folder, { recursive: true, force: true });
  const stopWatching = whenInterrupted(removeFolder);
  try {
    mkdirSync(trial.standIns);
    trial.starters = writeStandIns(trial);
    const { errors, cause } = await run(trial);
    const [variables, started] = [readVariables(trial, 'prompt'), readStarted(trial)];
    const { changes, files, last } = readTrace(trial);
    const lines = new Map(
      [...changes].flatMap(([name, all]) => all.slice(-1).map(({ file, line }) => [name, { file, line }])),
    );
    const where = last ? `, at ${last.file}:${last.line}` : '';
    const failure = variables || started.length > 0 ? undefined : `${basename(request.shell)} ${cause}${where}`;
    return { variables, started, errors, failure, lines, changes, files, last };
  } finally {
    stopWatching();
    removeFolder();
  }
}

/** Where the user ends up: at the prompt, or else in what has taken the shell's place. */
export function finalVariables({ variables, started }: Observation): Variables | undefined {
  return variables ?? started.at(-1)?.variables;
}

async function run(trial: Trial): Promise<{ errors: string[]; cause: string }> {
  const { shell, way, environment, folder, standIns } = trial;
  const { args, variables } = DRIVERS[familyOf(shell) ?? 'sh'](trial);
  const limit = parseDuration(process.env.ENVSHIM_TIMEOUT ?? '') ?? LIMIT_MS;
  const child = spawn(shell, args, {
    argv0: (way === 'login' && familyOf(shell) !== 'sh' ? '-' : '') + basename(shell),
    cwd: environment.HOME,
    env: { ...environment, PATH: `${standIns}:${environment.PATH}`, [TRIAL]: folder, ...variables },
    stdio: ['ignore', 'ignore', 'pipe'],
    detached: true,
  });
  let heard = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    if (heard.length < MOST_ERROR_BYTES) heard += text;
  });
  const drained = once(child.stderr, 'close').catch(() => {});
  const end = (): void => {
    child.kill('SIGKILL');
    endLeftovers(trial, child.pid, [
      readVariables(trial, 'prompt') ?? {},
      ...readStarted(trial).map((each) => each.variables),
    ]);
  };
  const stopWatching = whenInterrupted(end);
  const cause = await Promise.race([
    once(child, 'exit').then(
      () => 'ended before its first prompt',
      (error) => `cannot be started: ${describeError(error)}`,
    ),
    sleep(limit, `did not reach its first prompt within ${formatDuration(limit)}`, { ref: false }),
  ]);
  end();
  stopWatching();
  await Promise.race([drained, sleep(200, undefined, { ref: false })]);
  child.stderr.destroy();
  const errors = heard.split('\n').filter((line) => line.trim() !== '' && !OF_NO_TERMINAL.test(line));
  return { errors, cause };
}

function readStarted(trial: Trial): Observation['started'] {
  const list = join(trial.folder, 'started');
  const lines = existsSync(list) ? readFileSync(list, 'utf8').split('\n') : [];
  return lines.flatMap((line) => {
    const [, id, program] = /^(\d+) (.+)/.exec(line) ?? [];
    const variables = id ? readVariables(trial, id) : undefined;
    return program && variables ? { program, variables } : [];
  });
}

/** Less the traces of the trial itself. */
function readVariables({ folder, standIns }: Trial, name: string): Variables | undefined {
  const path = join(folder, `${name}.env`);
  if (!existsSync(path)) return undefined;
  const text = toText(readFileSync(path, 'latin1')).replaceAll(`${standIns}:`, '').replaceAll(`:${standIns}`, '');
  const pairs = text.split('\0').map((entry) => entry.split(/=(.*)/s, 2));
  const variables = Object.fromEntries(pairs.filter(([key, value]) => value !== undefined && key !== TRIAL));
  return text === '' ? undefined : variables;
}
