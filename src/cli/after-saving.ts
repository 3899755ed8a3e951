// Passes a saved change on to what is running, and says how far it got.

import { readHistory } from '../links/plan/history.ts';
import { findShims } from '../links/shims/survey.ts';
import { row, say } from './output.ts';

/** The ways by which the change arrives with no new login. */
export interface Reach {
  shims: boolean;
}

export async function afterSaving(): Promise<Reach> {
  return { shims: findShims(readHistory()).length > 0 };
}

export function sayReach({ shims }: Reach): void {
  if (shims) say(row('', 0, 'New launches through shims get it. Restart any program that runs already.'));
}
