import type { Environment } from './base/environment.ts';
import { SIGINT } from './base/signals.ts';
import type { Bytes, LauncherSystem } from './base/system.ts';
import { startCommandLine } from './command-line.ts';
import { serveGenerator } from './generator.ts';
import { identifyGet, serveGet } from './get.ts';
import { identifyHook, serveHook } from './hook.ts';
import { serveKeyBinding } from './key-binding.ts';
import { load, loadOrInherit } from './load.ts';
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
import { isSwayLink, withSwayLink } from './session/sway-link.ts';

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
  if (call && isSwayLink(call)) return serveKeyBinding(system, invocation.environment, call);

  const context = createLaunchContext(system, invocation.environment, call?.name ?? OWN_NAME);
  return call ? startTarget(context, call, invocation.executed) : startCommandLine(context, invocation);
}

/** Find the target, load the environment, exec. */
async function startTarget(context: LaunchContext, call: Call, launcher: Bytes): Promise<number> {
  if (handOverExports(context)) return 0;
  const route = findRoute(context, call);
  if (!route.target) return refuse(context, route);
  const environment = route.cameBack
    ? context.inherited
    : await loadOrInherit(context, () => loadAndPublish(context, call, launcher));
  return execTarget(context, call, route, environment);
}

async function loadAndPublish(context: LaunchContext, call: Call, launcher: Bytes): Promise<Environment> {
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
  return withSwayLink(context, loaded.configuration.settings, loaded.environment, launcher);
}
