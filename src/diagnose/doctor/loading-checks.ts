import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { quoteIfNeeded, toText } from '../../hosts/node/bytes.ts';
import { TRIAL } from '../../launch/base/own-variables.ts';
import { reasonNotToLoad } from '../../launch/load.ts';
import { describeProblem } from '../../launch/report/problem.ts';
import { readProblemLog } from '../../launch/report/problem-log.ts';
import { lastingNames } from '../../launch/session/agents.ts';
import { ancestorLoad, WITHOUT_MARKS } from '../../launch/session/marks.ts';
import { PACKAGED_LAUNCHER } from '../../package-files.ts';
import { meaningfulSpans } from '../../shell/effects.ts';
import { hasFailed } from '../../user/loading.ts';
import { matching, textAt } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { oldLauncherInTheWay } from '../old-launcher.ts';
import { describeFlaw } from '../review/flaw.ts';
import { scriptOf } from '../setting-lines.ts';
import { variablesOf } from '../trials.ts';
import { type Facts, ok, type Result, warn } from './check.ts';

const NOTICEABLE_MS = 300;
const LATEST_PROBLEMS = 5;
const AGENT_STARTERS = /\b(ssh-agent|gpg-agent|keychain|gnome-keyring-daemon|dbus-launch)\b/;

export function checkConfiguration({ context, errors, loaded: { configuration } }: Facts): Result[] {
  const { script, envFiles } = configuration;
  const problems = context.warnings.map(({ file, line, cause, fatal, remedy }): Result => {
    const message = toText(describeProblem({ file, cause, ...(line && { line }) }, context));
    return {
      status: fatal ? 'fail' : 'warn',
      message,
      remedy: toText(remedy ?? 'mend the file, then run: envshim explain'),
    };
  });
  problems.push(...errors.flatMap((error) => warn(describeFlaw(error), error.remedy)));
  if (problems.length > 0) return problems;
  const paths = [...envFiles, script].flatMap((file) => (file ? shown(toText(file.path)) : []));
  if (paths.length === 0) return warn(`there is no ${shown(places().script)}`, 'run: envshim init');
  return ok(`loaded ${new Intl.ListFormat('en-GB').format(paths)}`);
}

export async function checkLoadTime(facts: Facts): Promise<Result[]> {
  const { context, loaded } = facts;
  if (hasFailed(context) || reasonNotToLoad(context)) return ok('not measured, since the files do not load here');
  const milliseconds = await timeOfLaunch(facts);
  const message = `loading took ${milliseconds < 10 ? milliseconds.toFixed(1) : Math.round(milliseconds)} ms`;
  const isSlow = milliseconds > NOTICEABLE_MS && loaded.configuration.settings.cache === undefined;
  if (!isSlow) return ok(message);
  // A stored address would outlive its agent.
  return warn(
    message,
    mayStartAgent(facts)
      ? 'take the slow commands out of the script'
      : 'add the line "# envshim: cache=1h" to the script; that stores its values on the disk, secrets too',
  );
}

/** By the launcher's own clock, from its start to the exec. An agent that our load has started is not started again. */
async function timeOfLaunch({ context, loaded: { base, environment, configuration } }: Facts): Promise<number> {
  const agents = lastingNames(context.system.files, environment, environment.names(), configuration.settings.keep);
  const fresh = base.with(WITHOUT_MARKS).with(new Map(agents.map((name) => [name, environment.get(name) ?? null])));
  // A file, since what the script leaves running would die of a pipe that nobody reads.
  const folder = mkdtempSync(join(tmpdir(), 'envshim-'));
  const trace = openSync(join(folder, 'trace'), 'w');
  try {
    const env = { ...variablesOf(fresh), ENVSHIM_DEBUG: '1', [TRIAL]: 'time' };
    await once(
      spawn(PACKAGED_LAUNCHER, ['run', '/bin/sh', '-c', ''], { env, stdio: ['ignore', 'ignore', trace] }),
      'exit',
    );
    const [, time] = /envshim: \[([\d.]+) ms\] starting \/bin\/sh$/m.exec(textAt(join(folder, 'trace'))) ?? [];
    if (time === undefined) throw new Error('the launcher did not finish its load');
    return Number(time);
  } finally {
    closeSync(trace);
    rmSync(folder, { recursive: true });
  }
}

export function checkSession({ context, loaded, shims, reach }: Facts): Result[] {
  const ancestor = ancestorLoad(context.inherited);
  // A new shell would not even have the last good values.
  const mendFirst = hasFailed(context) ? 'first mend the file that fails to load' : undefined;
  const isHooked = reach.some(({ through }) => through === 'hook');
  if (!ancestor) {
    if (loaded.configuration.isAbsent) return ok('there is nothing for this session to load');
    const remedy = isHooked ? 'open a new shell' : 'open a new shell after you run: envshim setup';
    return warn('this session did not come through a shim, the hook or the generator', mendFirst ?? remedy);
  }
  const through = `this session came through ${wayIn(toText(ancestor.target), shims)}`;
  if (ancestor.fingerprint === loaded.configuration.fingerprint()) return ok(`${through}, and is up to date`);
  const changed = `${through}, and the script, env or a watched file has changed since`;
  if (mendFirst) return warn(changed, mendFirst);
  if (oldLauncherInTheWay(loaded.configuration)) return warn(changed, 'run: envshim sync');
  return warn(
    changed,
    isHooked
      ? 'open a new shell, and restart the programs that need the change'
      : 'start that program again; for shells that follow each edit, run: envshim setup shell',
  );
}

/** In a session that has its agent already, a careful script gives no address, so its words count too. */
function mayStartAgent({ context, loaded: { environment, given, configuration }, code }: Facts): boolean {
  const files = code.length > 0 ? code : [scriptOf(configuration) ?? []].flat();
  const text = files
    .flatMap(meaningfulSpans)
    .map((span) => span.text)
    .join('\n');
  const words = new Set(text.match(/\w+/g));
  const names = environment.names().filter((name) => given.has(name) || words.has(name));
  return AGENT_STARTERS.test(text) || lastingNames(context.system.files, environment, names, []).length > 0;
}

/** A load leaves only its target's name behind. */
function wayIn(target: string, shims: Facts['shims']): string {
  if (shims.some(({ path }) => basename(path) === target)) return `the shim for ${target}`;
  if (target === 'systemd') return 'the generator';
  return target ? `envshim, for ${target}` : 'envshim';
}

export function checkLog({ context }: Facts): Result[] {
  const latest = readProblemLog(context)
    .slice(-LATEST_PROBLEMS)
    .filter(({ message }, at, all) => all.findLastIndex((each) => each.message === message) === at);
  if (latest.length === 0) return ok('no launch has reported a problem');
  const { state, moved } = context.directories;
  const logs = [...new Set([state, moved?.state])].flatMap((folder) =>
    folder ? matching(join(toText(folder), 'problems.log*')) : [],
  );
  const remedy = `this is from the past; once the cause is mended, run: rm ${logs.map(quoteIfNeeded).join(' ')}`;
  return latest.map(({ time, message }, index) => ({
    status: 'warn',
    message: `${time.slice(0, 19)}Z ${toText(message)}`,
    ...(index === latest.length - 1 && { remedy }),
  }));
}
