import type { Reach } from '../../install/setup/reach.ts';
import type { Advice } from '../../install/shims/login-advice.ts';
import type { Finding } from '../../install/shims/survey.ts';
import type { Run } from '../../plan/history.ts';
import { describeFlaw, type Flaw } from '../review/flaw.ts';
import type { Review } from '../review/review.ts';

/** What the checks look at. */
export interface Facts extends Review {
  shims: Finding[];
  links: Finding[];
  reach: Reach[];
  copies: string[];
  history: Run[];
  /** Why the manifest or the history could not be read. */
  unreadable: string[];
  /** The system's configuration folder. */
  etc: string;
}

export interface Result {
  status: 'ok' | 'warn' | 'fail';
  message: string;
  remedy?: string;
}

export type Check = (facts: Facts) => Result[] | Promise<Result[]>;

export function ok(message: string): Result[] {
  return [{ status: 'ok', message }];
}

export function warn(message: string, remedy: string): Result[] {
  return [{ status: 'warn', message, remedy }];
}

export function adviceOn(flaw: Flaw): Advice {
  return { problem: describeFlaw(flaw), remedy: flaw.remedy };
}

/** A warning for each piece of advice, or else the good news. */
export function warnOr(advice: readonly Advice[], goodNews: string): Result[] {
  return advice.length > 0 ? advice.flatMap(({ problem, remedy }) => warn(problem, remedy)) : ok(goodNews);
}
