// The programs through which a running session's services and its desktop are reached.

import { type ChildResult, GRACE_MS, runChild } from '../base/child.ts';
import type { Environment } from '../base/environment.ts';
import { describeErrno, failed } from '../base/errno.ts';
import { isAnothersSession } from '../base/other-accounts.ts';
import type { Bytes } from '../base/system.ts';
import { formatDuration } from '../config/duration.ts';
import { findProgram } from '../program/search.ts';
import type { Context } from '../report/context.ts';
import type { Fault } from '../report/problem.ts';

export const AWESOME_CLIENT = 'awesome-client';
export const DBUS_HELPER = 'dbus-update-activation-environment';
export const SYSTEMCTL = 'systemctl';

const BUS_NAME = 'org.freedesktop.DBus';
const NO_BUS_STATUS = 71;
/** What is left of the time limit for stopping a helper that hangs. */
const STOPPING_MS = GRACE_MS + 100;
/** Their messages are kept from stderr, because they can quote a value. */
const OUTPUT_LIMITS = new Map([1, 2].map((descriptor) => [descriptor, 4 * 1024 * 1024]));

/** Runs them within one time limit for all. Values go by the environment, never on a command line. */
export class Helpers {
  interruptedBy: number | undefined;
  private readonly context: Context;
  private readonly limit: number;
  private readonly deadline: number;

  constructor(context: Context, limit: number) {
    this.context = context;
    this.limit = limit;
    this.deadline = context.system.now() + limit - STOPPING_MS;
  }

  updateBus(environment: Environment, args: readonly Bytes[]): Promise<ChildResult | Fault> {
    return this.run(DBUS_HELPER, args, environment);
  }

  async busProcessId(): Promise<number | undefined> {
    const call = [`--dest=${BUS_NAME}`, '/', `${BUS_NAME}.GetConnectionUnixProcessID`, `string:${BUS_NAME}`];
    const answer = await this.run('dbus-send', ['--session', '--print-reply', ...call], this.context.inherited);
    return 'cause' in answer ? undefined : Number(/uint32 (\d+)/.exec(answer.output(1))?.[1]) || undefined;
  }

  systemctl(args: readonly Bytes[], environment = this.context.inherited): Promise<ChildResult | Fault> {
    return this.run(SYSTEMCTL, ['--user', ...args], environment);
  }

  awesomeClient(lua: Bytes): Promise<ChildResult | Fault> {
    return this.run(AWESOME_CLIENT, [lua], this.context.inherited);
  }

  private async run(name: Bytes, args: readonly Bytes[], environment: Environment): Promise<ChildResult | Fault> {
    const { system, inherited } = this.context;
    if (isAnothersSession(system, inherited))
      return { cause: "the session is another account's", remedy: 'run this as that account' };
    const late = { cause: `no answer within ${formatDuration(this.limit)}`, isLate: true };
    const path = findProgram(system.files, name, inherited.get('PATH'));
    if (!path) return { cause: 'not on PATH', remedy: `install ${name === SYSTEMCTL ? 'systemd' : 'D-Bus'}` };
    if (this.interruptedBy !== undefined || system.now() >= this.deadline) return late;

    const program = { path, argv: [path, ...args], environment: environment.entries };
    const request = { ...program, inputs: new Map([[0, '']]), outputLimits: OUTPUT_LIMITS };
    const result = await runChild(system, request, { deadline: this.deadline });
    if (failed(result)) return { cause: `cannot be run: ${describeErrno(result)}` };

    const { ending } = result;
    if (ending.kind === 'interrupted') this.interruptedBy = ending.signal;
    if (ending.kind !== 'exited') return ending.kind === 'timed out' ? late : { cause: 'did not end normally' };
    if (ending.status === NO_BUS_STATUS)
      return { cause: 'cannot reach the session bus', remedy: 'start the session with one, as dbus-run-session does' };
    return ending.status === 0 ? result : { cause: `failed with status ${ending.status}` };
  }
}
