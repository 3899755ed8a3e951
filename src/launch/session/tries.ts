// A load that came to nothing is noted, so that a hanging script costs its time limit once.

import { type Changes, NO_CHANGES } from '../base/environment.ts';
import { TRIED } from '../base/own-variables.ts';
import { Configuration } from '../config/configuration.ts';
import type { Context } from '../report/context.ts';

const FORMAT = '1';
/** Long enough for one login, which evaluates the hook in several startup files. */
const REST_MS = 60_000;

export function noteTry({ system }: Context, configuration: Configuration): Changes {
  return new Map([[TRIED, `${FORMAT}:${configuration.fingerprint()}:${Math.floor(system.now())}`]]);
}

export function forgetTry({ inherited }: Context): Changes {
  return inherited.has(TRIED) ? new Map([[TRIED, null]]) : NO_CHANGES;
}

export function wasTried({ inherited }: Context, configuration: Configuration): boolean {
  return inherited.get(TRIED)?.startsWith(`${FORMAT}:${configuration.fingerprint()}:`) === true;
}

export function wasJustCutShort(context: Context): boolean {
  return wasTriedWithin(context, REST_MS) && wasTried(context, new Configuration({ ...context, warn: () => {} }));
}

export function wasTriedWithin({ system, inherited }: Context, milliseconds: number): boolean {
  const age = system.now() - Number(inherited.get(TRIED)?.split(':')[2]);
  return age >= 0 && age < milliseconds;
}
