// All that is known of one variable in one process, and the phrases for it.

import { toText } from '../../hosts/node/bytes.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { listSome } from '../../launch/report/problem.ts';
import type { Place } from './elsewhere.ts';
import { type Facts, missingEntries } from './judge.ts';
import { label } from './subject.ts';

const LONGEST_VALUE = 60;

export interface FullFacts extends Facts {
  elsewhere: Place[];
  inUserManager: string | null | undefined;
  similar: string | undefined;
  /** A value as it may be shown. */
  show(value: string): string;
}

/** Such as "sway (pid 7) has EDITOR=vi, where the files give nvim,". */
export function state(facts: FullFacts): string {
  const { name, subject, given, show } = facts;
  const value = subject.environment.get(name);
  const missing = value === undefined ? undefined : missingEntries(facts);
  const isOpen = !given.value || show(given.value) === toText(given.value);
  if (missing?.length && isOpen) return `${who(facts)} lacks ${listSome(missing.map(toText))} in ${name}`;
  if (missing) return `${who(facts)} has another ${name} than the files give`;
  if (given.value === undefined) return `${who(facts)} ${has(facts)}, which the files no longer give,`;
  if (given.value === null) return `${who(facts)} ${has(facts)}, which the files remove,`;
  return `${who(facts)} ${has(facts)}, where the files give ${brief(show(given.value))},`;
}

export function who({ subject: { process, isCaller } }: FullFacts): string {
  if (!isCaller) return label(process);
  return isShellName(process.name) ? 'This shell' : 'The caller';
}

export function has({ name, subject, show }: FullFacts): string {
  const value = subject.environment.get(name);
  return value === undefined ? `has no ${name}` : `has ${name}=${brief(show(value))}`;
}

function brief(text: string): string {
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}...` : text || '""';
}
