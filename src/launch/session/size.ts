import type { Environment } from '../base/environment.ts';
import { failed } from '../base/errno.ts';
import type { Context } from '../report/context.ts';

// The kernel gives a program's arguments and variables a quarter of the stack's limit, within these bounds.
const LEAST_ROOM = 128 * 1024;
const MOST_ROOM = 6 * 1024 * 1024;
const USUAL_STACK = 8 * 1024 * 1024;
const FOR_ARGUMENTS = 32 * 1024;

/** Whether programs would no longer start, by the fault of what is new in this environment. */
export function isTooLarge(context: Context, environment: Environment): boolean {
  if (environment.sizeAtMost() + FOR_ARGUMENTS <= LEAST_ROOM) return false;
  const size = environment.size();
  return size > context.inherited.size() && size + FOR_ARGUMENTS > Math.max(room(context), LEAST_ROOM);
}

function room({ system }: Context): number {
  const limits = system.files.read('/proc/self/limits', 8192);
  const stack = failed(limits) ? undefined : /^Max stack size +(\w+)/m.exec(limits.bytes)?.[1];
  return stack === 'unlimited' ? MOST_ROOM : Math.min(Number(stack ?? USUAL_STACK) / 4, MOST_ROOM);
}
