import type { Changes, Environment } from '../base/environment.ts';
import { describeErrno, E2BIG, ENOENT, ENOEXEC, type Errno } from '../base/errno.ts';
import { CHANGED, RECORD } from '../base/own-variables.ts';
import type { LauncherSystem, Program } from '../base/system.ts';
import type { LaunchContext } from '../report/context.ts';
import type { Problem } from '../report/problem.ts';
import type { Call } from './call.ts';
import { rememberCall } from './call-history.ts';
import type { Route } from './route.ts';
import { firstTarget, inspectCandidate, type Target } from './search.ts';

const NOT_RUNNABLE = 126;
const NOT_FOUND = 127;
const WITHOUT_RECORD: Changes = new Map([RECORD, CHANGED].map((name) => [name, null]));

/** Becomes the target, or the next candidate that can be executed. Returns only if none can. */
export async function execTarget(
  context: LaunchContext,
  call: Call,
  route: Route,
  environment: Environment,
): Promise<number> {
  const passedOver = [...route.passedOver];
  let firstFailure: Problem | undefined;
  for (let target = route.target; target; target = firstTarget(context.system.files, route.candidates, passedOver)) {
    const errno = await execOne(context, call, route, target, environment);
    const why = errno === ENOENT ? 'its interpreter or loader is missing' : describeErrno(errno);
    firstFailure ??= { file: target.path, cause: `cannot be run: ${why}` };
    passedOver.push(target.id);
  }
  if (firstFailure) context.warn(firstFailure);
  return NOT_RUNNABLE;
}

/** Says why there is no target, and returns the status that a shell would. */
export function refuse(context: LaunchContext, { candidates, passedOver }: Route): number {
  const [only] = candidates.length === 1 ? candidates : [];
  for (const file of candidates) {
    const verdict = inspectCandidate(context.system.files, file);
    if (verdict === 'not executable' || (only && verdict === 'a directory')) {
      context.warn({ file, cause: `cannot be run: it is ${verdict}` });
      return NOT_RUNNABLE;
    }
  }
  const searched =
    passedOver.length > 0 ? 'only wrappers that hand the call back are on PATH' : 'no such program on PATH';
  context.warn(
    only
      ? { file: only, cause: 'no such program' }
      : { file: context.target, cause: searched, remedy: 'install it, or remove any shim of that name' },
  );
  return NOT_FOUND;
}

async function execOne(
  context: LaunchContext,
  call: Call,
  route: Route,
  target: Target,
  environment: Environment,
): Promise<Errno> {
  const { system, inherited } = context;
  const program = { path: target.path, argv: [call.chosenArgv0 ?? target.path, ...call.args] };
  const memory = rememberCall(context, route.record && { ...route.record, targets: [...route.passedOver, target.id] });
  context.trace(`starting ${target.path}`);
  const errno = await execLikeAShell(system, { ...program, environment: environment.with(memory).entries });
  if (errno !== E2BIG) return errno;
  const leaner = await execLikeAShell(system, {
    ...program,
    environment: environment.with(memory).with(WITHOUT_RECORD).entries,
  });
  if (leaner !== E2BIG) return leaner;

  if (environment !== inherited) {
    const file = context.directories.config ?? target.path;
    context.warn({ file, cause: 'the new environment is too large for exec', starting: 'with the inherited one' });
  }
  const again = await execLikeAShell(system, { ...program, environment: inherited.with(memory).entries });
  return again === E2BIG ? execLikeAShell(system, { ...program, environment: inherited.entries }) : again;
}

/** As with `execvp`, a file that the kernel does not recognise is a shell script. */
async function execLikeAShell(system: LauncherSystem, program: Program): Promise<Errno> {
  const errno = await system.exec(program);
  if (errno !== ENOEXEC) return errno;
  return system.exec({ ...program, path: '/bin/sh', argv: ['/bin/sh', program.path, ...program.argv.slice(1)] });
}
