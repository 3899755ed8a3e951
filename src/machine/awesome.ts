// The variables of the awesome that answers on a session bus.

import { Entries } from '../launch/base/entries.ts';
import { Environment } from '../launch/base/environment.ts';
import type { Bytes } from '../launch/base/system.ts';
import type { Context } from '../launch/report/context.ts';
import { AWESOME_CLIENT } from '../launch/session/helpers.ts';
import { withHelpers } from '../user/helpers.ts';

export const AWESOME = 'awesome';

/** In hexadecimal, because D-Bus carries only UTF-8. GLib.getenv, too, gives nothing else. */
const LIST_VARIABLES = `
local entries = {}
for _, name in pairs(require("lgi").GLib.listenv()) do
  entries[#entries + 1] = name .. "=" .. (os.getenv(name) or "")
end
return "variables:" .. table.concat(entries, "\\0"):gsub(".", function(byte) return ("%02x"):format(byte:byte()) end)`;

/** By these a client finds the bus. Under startx it may have only the display to go by. */
const WAY_TO_BUS = ['DBUS_SESSION_BUS_ADDRESS', 'XDG_RUNTIME_DIR', 'DISPLAY', 'XAUTHORITY'];

/** Under dbus-run-session or dbus-launch, awesome has a bus that services and other logins do not share. */
export function onBusOf(awesome: Environment, caller: Context): Context {
  const way = new Map(WAY_TO_BUS.map((name) => [name, awesome.get(name) ?? null]));
  return { ...caller, inherited: caller.inherited.with(way) };
}

/** What it starts programs with now. Undefined where none runs, and after a warning where it hangs. */
export async function readAwesome(context: Context): Promise<Environment | undefined> {
  const [, digits] = /"variables:([0-9a-f]*)"/.exec((await askAwesome(context, LIST_VARIABLES)) ?? '') ?? [];
  if (digits === undefined) return undefined;
  return new Environment(new Entries(Buffer.from(digits, 'hex').toString('latin1').split('\0')));
}

/** The Lua goes on a command line, so it must hold no value. The answer may, and is not for messages. */
export async function askAwesome(context: Context, lua: string): Promise<Bytes | undefined> {
  const answer = await withHelpers(context, (helpers) => helpers.awesomeClient(lua));
  if (!('cause' in answer)) return answer.output(1);
  if ('isLate' in answer) context.warn({ file: AWESOME_CLIENT, ...answer, starting: `without ${AWESOME}` });
  return undefined;
}
