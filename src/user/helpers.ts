import { endBySignal } from '../hosts/node/signals.ts';
import type { Context } from '../launch/report/context.ts';
import { Helpers } from '../launch/session/helpers.ts';

const ANSWER_LIMIT_MS = 2000;

/** A signal that interrupts one of them ends the command too. */
export async function withHelpers<Result>(
  context: Context,
  work: (helpers: Helpers) => Promise<Result>,
  limit = ANSWER_LIMIT_MS,
): Promise<Result> {
  const helpers = new Helpers(context, limit);
  const result = await work(helpers);
  if (helpers.interruptedBy !== undefined) endBySignal(helpers.interruptedBy);
  return result;
}
