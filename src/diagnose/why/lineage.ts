// One variable on its way from the login down to a process.

import type { Environment } from '../../launch/base/environment.ts';
import { LOADED } from '../../launch/base/own-variables.ts';
import type { Bytes } from '../../launch/base/system.ts';
import { withoutSwayLink } from '../../launch/session/sway-link.ts';
import { ancestorsOf, type Process, startingEnvironment, type Unreadable } from '../../machine/processes.ts';
import type { Subject } from './subject.ts';

export interface Generation {
  pid: number;
  name: string;
  value: Bytes | null;
  /** Against the nearest ancestor that could be read. */
  change: 'appeared' | 'changed' | 'vanished' | null;
  /** A load came between that ancestor's start and this one's. */
  loaded: boolean;
  unreadable: Unreadable | null;
}

/** The caller's present values show in a last generation: this command itself. */
export function traceLineage(variable: string, subject: Subject): Generation[] {
  const all = [...ancestorsOf(subject.process), subject.process];
  // The login is the last process that was not yet the account's.
  const login = Math.max(all.findIndex(({ isOwn }) => isOwn) - 1, 0);
  const line = all
    .slice(login)
    .filter(({ pid }) => pid !== process.pid)
    .map((each) => ({ pid: each.pid, name: each.name, environment: handedOn(each) }));
  if (subject.isCaller) line.push({ pid: process.pid, name: 'this command', environment: subject.environment });

  let above: Environment | undefined;
  return line.map(({ pid, name, environment }) => {
    if (typeof environment === 'string')
      return { pid, name, value: null, change: null, loaded: false, unreadable: environment };
    const value = environment.get(variable);
    const change = changeBetween(above?.get(variable), value);
    const loaded = environment.has(LOADED) && environment.get(LOADED) !== above?.get(LOADED);
    above = environment;
    return { pid, name, value: value ?? null, change, loaded, unreadable: null };
  });
}

/** The folder of sway's link is on no other PATH, and its loss is no change. */
function handedOn(each: Process): Environment | Unreadable {
  const environment = startingEnvironment(each);
  return typeof environment === 'string' ? environment : withoutSwayLink(environment);
}

function changeBetween(before: Bytes | undefined, after: Bytes | undefined): Generation['change'] {
  if (before === after) return null;
  if (before === undefined) return 'appeared';
  return after === undefined ? 'vanished' : 'changed';
}
