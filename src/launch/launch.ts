import type { LaunchContext } from './context.ts';
import type { Environment } from './environment.ts';
import { createLaunchContext } from './launch-context.ts';
import { load, reasonNotToLoad } from './load.ts';
import { publishForLaunch } from './publish.ts';
import { SIGINT } from './signals.ts';
import type { Invocation, LauncherSystem } from './system.ts';
import { type Call, identifyCall, isLogin } from './target/call.ts';
import { startCommandLine } from './target/command-line.ts';
import { execTarget, refuse } from './target/exec.ts';
import { OWN_NAME } from './target/launcher-file.ts';
import { findRoute } from './target/route.ts';

/** Find the target, load the environment, exec. Returns an exit status only if nothing could be started. */
export async function launch(system: LauncherSystem, invocation: Invocation): Promise<number> {
  const call = identifyCall(system.files, invocation);
  const context = createLaunchContext(system, invocation.environment, call?.name ?? OWN_NAME);
  if (!call) return startCommandLine(context, invocation);

  const route = findRoute(context, call);
  if (!route.target) return refuse(context, route);
  const environment = route.cameBack ? context.inherited : await loadOrInherit(context, call);
  return execTarget(context, call, route, environment);
}

/** Nothing that goes wrong in here may keep the target from starting. */
async function loadOrInherit(context: LaunchContext, call: Call): Promise<Environment> {
  try {
    const reason = reasonNotToLoad(context);
    if (!reason) return await loadAndPublish(context, call);
    context.trace(`not loading: ${reason}`);
  } catch (error) {
    // Out of memory, the engine cannot even make a proper error.
    const isProper = error instanceof Error && error.name !== 'InternalError';
    const cause = isProper ? `internal error (${error.message})` : 'out of memory';
    context.warn({ file: context.directories.config ?? OWN_NAME, cause, starting: 'with the inherited environment' });
  }
  return context.inherited;
}

async function loadAndPublish(context: LaunchContext, call: Call): Promise<Environment> {
  const loaded = await load(context, { reuse: call.shim === undefined ? 'renew' : 'allowed' });
  const signal = loaded.interruptedBy ?? (await publishForLaunch(context, loaded));
  if (signal !== undefined) {
    // Ctrl-C is how a user gets past a hanging script; it must not log them out.
    if (signal !== SIGINT || !isLogin(call)) context.system.endBySignal(signal);
    const file = loaded.configuration.script?.path ?? OWN_NAME;
    context.warn({
      file,
      cause: 'interrupted by Ctrl-C',
      starting: loaded.interruptedBy ? 'without it' : 'without publishing',
    });
  }
  return loaded.environment;
}
