import type { Environment } from './base/environment.ts';
import { SIGINT } from './base/signals.ts';
import type { LauncherSystem } from './base/system.ts';
import { startCommandLine } from './command-line.ts';
import { serveGenerator } from './generator.ts';
import { identifyGet, serveGet } from './get.ts';
import { identifyHook, serveHook } from './hook.ts';
import { load, reasonNotToLoad } from './load.ts';
import { withAccountHome } from './program/account-home.ts';
import type { Invocation } from './program/call.ts';
import { type Call, identifyCall, isLogin } from './program/call.ts';
import { execTarget, refuse } from './program/exec.ts';
import { OWN_NAME } from './program/launcher-file.ts';
import { findRoute } from './program/route.ts';
import type { LaunchContext } from './report/context.ts';
import { createLaunchContext } from './report/to-stderr.ts';
import { handOverExports } from './script/handover.ts';
import { GENERATOR_NAME } from './session/generator-link.ts';
import { publishForLaunch } from './session/publish.ts';

/** Serves whoever called the launcher, and returns an exit status unless it has become another program. */
export function launch(system: LauncherSystem, invocation: Invocation): Promise<number> {
  const { environment } = invocation;
  if (environment.get('HOME')) return serve(system, invocation);
  return withAccountHome(system, environment.get('PATH')).then((informed) => serve(informed, invocation));
}

function serve(system: LauncherSystem, invocation: Invocation): Promise<number> {
  const call = identifyCall(system.files, invocation);
  const hook = call ? undefined : identifyHook(invocation.argv);
  if (hook) return serveHook(system, invocation, hook);
  const asked = call ? undefined : identifyGet(invocation.argv);
  if (asked) return serveGet(system, invocation.environment, asked);
  if (call?.shim && call.name === GENERATOR_NAME) return serveGenerator(system, invocation.environment);

  const context = createLaunchContext(system, invocation.environment, call?.name ?? OWN_NAME);
  return call ? startTarget(context, call) : startCommandLine(context, invocation);
}

/** Find the target, load the environment, exec. */
async function startTarget(context: LaunchContext, call: Call): Promise<number> {
  if (handOverExports(context)) return 0;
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
  const interruptedBy = loaded.fromScript?.interruptedBy;
  const signal = interruptedBy ?? (await publishForLaunch(context, loaded));
  if (signal !== undefined) {
    // Ctrl-C is how a user gets past a hanging script; it must not log them out.
    if (signal !== SIGINT || !isLogin(call)) context.system.endBySignal(signal);
    const file = loaded.configuration.script?.path ?? OWN_NAME;
    context.warn({
      file,
      cause: 'interrupted by Ctrl-C',
      starting: interruptedBy ? 'without it' : 'without publishing',
    });
  }
  return loaded.environment;
}
