import { findDirectories } from '../base/directories.ts';
import type { Environment } from '../base/environment.ts';
import { isSwitchedOn, TRIAL } from '../base/own-variables.ts';
import type { Bytes, LauncherSystem } from '../base/system.ts';
import type { LaunchContext } from './context.ts';
import { describeProblem, withoutControls } from './problem.ts';
import { logProblem } from './problem-log.ts';

/** A context that reports on stderr, and keeps problems in the log because a greeter hides stderr. */
export function createLaunchContext(
  system: LauncherSystem,
  inherited: Environment,
  target: Bytes,
  role?: 'starts nothing',
): LaunchContext {
  const startedAt = system.now();
  const tracing = isSwitchedOn(inherited, 'ENVSHIM_DEBUG');
  const context: LaunchContext = {
    system,
    inherited,
    target,
    directories: findDirectories(system, inherited),
    warn(problem) {
      const message = describeProblem(problem, role ? { ...context, target: '' } : context);
      system.writeStderr(`envshim: ${message}\n`);
      if (!inherited.has(TRIAL)) logProblem(context, message);
    },
    trace(step) {
      if (tracing)
        system.writeStderr(`envshim: [${(system.now() - startedAt).toFixed(2)} ms] ${withoutControls(step)}\n`);
    },
  };
  return context;
}
