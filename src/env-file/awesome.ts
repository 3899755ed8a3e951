// `live=awesome`: awesome starts programs with its own variables, so an edit is made in those.

import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { runningDesktops } from '../diagnose/running-desktops.ts';
import { toBytes } from '../hosts/node/bytes.ts';
import type { Changes, Environment } from '../launch/base/environment.ts';
import { describeErrno } from '../launch/base/errno.ts';
import { directoryOf, join } from '../launch/base/paths.ts';
import { prepareDirectory } from '../launch/base/private-files.ts';
import type { Bytes } from '../launch/base/system.ts';
import { Configuration } from '../launch/config/configuration.ts';
import type { Context } from '../launch/report/context.ts';
import type { Fault, Problem } from '../launch/report/problem.ts';
import { AWESOME_CLIENT } from '../launch/session/helpers.ts';
import { runtimePath } from '../launch/session/kept-result.ts';
import { hasLoaded } from '../launch/session/marks.ts';
import { changesForDesktop } from '../launch/session/running-desktop.ts';
import { AWESOME, askAwesome, onBusOf, readAwesome } from '../machine/awesome.ts';
import type { RecordingContext } from '../user/recording.ts';
import { contextOfReceiver, loadAtHome } from './load-elsewhere.ts';

/** lgi takes these arguments for file names, and passes on only UTF-8. Other bytes need the function declared anew. */
const DEFINE_CHANGE = `
local GLib = require("lgi").GLib
local function change(name, value)
  if not value then return GLib.unsetenv(name) end
  if pcall(GLib.setenv, name, value, true) and os.getenv(name) == value then return end
  local core, types = require("lgi.core"), require("lgi.ffi").types
  local setenv = core.callable.new { addr = core.gi.GLib.resolve.g_setenv, ret = types.boolean, types.utf8, types.utf8, types.boolean }
  assert(setenv(name, value, true))
end`;

export function isAwesomeLive(context: Context): boolean {
  return new Configuration({ ...context, warn: () => {} }).settings.live.includes(AWESOME);
}

/** Returns the desktops that have the present values now: awesome, or none. */
export async function updateAwesome(caller: RecordingContext): Promise<string[]> {
  const taken: boolean[] = [];
  for (const client of clients(caller)) taken.push(await updateOne(caller, client));
  return taken.every(Boolean) ? [AWESOME] : [];
}

export async function isAwesomeBehind(caller: Context, files: Configuration): Promise<boolean> {
  if (!files.settings.live.includes(AWESOME)) return false;
  const answers = await Promise.all(clients(caller).map(readAwesome));
  return answers.some((present) => present && !hasLoaded(present, files.fingerprint()));
}

/** One for each running awesome. One that goes by another name may still answer on the caller's bus. */
function clients(caller: Context): Context[] {
  const running = runningDesktops().filter(({ process }) => process.name === AWESOME);
  return running.length > 0 ? running.map(({ environment }) => onBusOf(environment, caller)) : [caller];
}

async function updateOne(caller: RecordingContext, client: Context): Promise<boolean> {
  const present = await readAwesome(client);
  const changes = present && (await planChanges(caller, present));
  if (!changes) return false;
  const fault = changes.size > 0 ? await send(client, privatePath(caller), changes) : undefined;
  if (fault) caller.warn({ file: AWESOME_CLIENT, ...fault, starting: `without ${AWESOME}` });
  return !fault;
}

async function planChanges(caller: RecordingContext, present: Environment): Promise<Changes | undefined> {
  // The load for the services has told of most problems, and what fails only here does not fail them.
  const warn = (problem: Problem): void => {
    const { file, line, cause } = problem;
    if (!caller.warnings.some((said) => said.file === file && said.line === line && said.cause === cause))
      caller.warn({ ...problem, fatal: false });
  };
  const context = { ...contextOfReceiver(caller, present), target: AWESOME, warn };
  const changes = changesForDesktop(context, await loadAtHome(context));
  return changes && present.differences(changes);
}

/** By a private file, because awesome-client puts its Lua on a command line. An awesome that wakes late finds it gone. */
async function send(context: Context, path: Bytes, changes: Changes): Promise<Fault | undefined> {
  const { files } = context.system;
  const calls = [...changes].map(([name, value]) => `change(${quote(name)}, ${value === null ? 'nil' : quote(value)})`);
  try {
    const errno = files.write(path, [DEFINE_CHANGE, ...calls].join('\n'), 'create');
    if (errno !== undefined) return { cause: `cannot write to ${directoryOf(path)}: ${describeErrno(errno)}` };
    const answer = await askAwesome(context, `dofile(${quote(path)}) return "changed"`);
    return answer?.includes('string "changed"') ? undefined : { cause: `${AWESOME} did not take the update` };
  } finally {
    files.remove(path);
  }
}

/** The runtime folder is not on a disk, and a service with a /tmp of its own shares it too. */
function privatePath(context: Context): Bytes {
  const name = `envshim-${randomUUID()}.lua`;
  const path = runtimePath(context.inherited, name);
  return path && !prepareDirectory(context, directoryOf(path)) ? path : join(toBytes(tmpdir()), name);
}

/** A Lua string of plain ASCII, in the escapes that every version reads. */
function quote(text: Bytes): string {
  return `"${text.replace(/[^\w ./:-]/g, (byte) => `\\${String(byte.charCodeAt(0)).padStart(3, '0')}`)}"`;
}
