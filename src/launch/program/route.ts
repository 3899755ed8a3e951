import type { Bytes } from '../base/system.ts';
import type { Context } from '../report/context.ts';
import type { Call } from './call.ts';
import { type CallRecord, findEarlierCall, recordOf } from './call-history.ts';
import { candidatePaths, firstTarget, inspectCandidate, type Target } from './search.ts';

/** A program may restart itself a few times; only a wrapper keeps at it. */
const ROUNDS_BEFORE_MOVING_ON = 4;
/** With nowhere to move on to, the loop has to end some time. */
const ROUNDS_BEFORE_GIVING_UP = 24;

export interface Route {
  candidates: readonly Bytes[];
  target: Target | undefined;
  /** The file ids of wrappers that keep handing this call back. */
  passedOver: readonly string[];
  /** The environment was loaded when the call first came by. */
  cameBack: boolean;
  record: CallRecord | undefined;
}

export function findRoute(context: Context, call: Call): Route {
  const candidates = candidatesFor(context, call);
  const record = recordOf(context, call);
  const earlier = record && findEarlierCall(context, record);
  const route =
    record && earlier
      ? continueRoute(context, candidates, record, earlier)
      : { candidates, target: firstTarget(context.system.files, candidates), passedOver: [], cameBack: false, record };
  context.trace(`found ${route.target?.path ?? 'no target'}${route.cameBack ? ' for a call that came back' : ''}`);
  return route;
}

function candidatesFor({ system: { files }, inherited }: Context, { name, shim, path }: Call): Bytes[] {
  if (path !== undefined && inspectCandidate(files, path) !== 'an envshim') return [path];
  return candidatePaths(files, name, inherited.get('PATH'), path ?? shim);
}

function continueRoute({ system }: Context, candidates: Bytes[], record: CallRecord, earlier: CallRecord): Route {
  const past = (passedOver: readonly string[], rounds: number): Route => ({
    candidates,
    target: firstTarget(system.files, candidates, passedOver),
    passedOver,
    cameBack: true,
    record: { ...record, rounds },
  });
  // A recursive `make` repeats its arguments too, but in another directory each time.
  const rounds = record.workingDirectory === earlier.workingDirectory ? earlier.rounds + 1 : 0;
  if (rounds >= ROUNDS_BEFORE_MOVING_ON) {
    const onward = past(earlier.targets, 0);
    if (onward.target || rounds >= ROUNDS_BEFORE_GIVING_UP) return onward;
  }
  return past(earlier.targets.slice(0, -1), rounds);
}
