// All that is known of one variable in one process, and the phrases for it.

import { toText } from '../../hosts/node/bytes.ts';
import { isShellName } from '../../launch/program/call-history.ts';
import { listSome } from '../../launch/report/problem.ts';
import type { Place } from './elsewhere.ts';
import { type Case, missingEntries } from './judge.ts';
import { label } from './subject.ts';

const LONGEST_VALUE = 60;

export interface Story extends Case {
  elsewhere: Place[];
  inUserManager: string | null | undefined;
  similar: string | undefined;
  /** A value as it may be shown. */
  show(value: string): string;
}

/** Such as "sway (pid 7) has EDITOR=vi, where the files give nvim,". */
export function state(story: Story): string {
  const { name, subject, offer, show } = story;
  const value = subject.environment.get(name);
  const missing = value === undefined ? undefined : missingEntries(story);
  const isOpen = !offer.value || show(offer.value) === toText(offer.value);
  if (missing?.length && isOpen) return `${who(story)} lacks ${listSome(missing.map(toText))} in ${name}`;
  if (missing) return `${who(story)} has another ${name} than the files give`;
  if (offer.value === undefined) return `${who(story)} ${has(story)}, which the files no longer give,`;
  if (offer.value === null) return `${who(story)} ${has(story)}, which the files remove,`;
  return `${who(story)} ${has(story)}, where the files give ${brief(show(offer.value))},`;
}

export function who({ subject: { process, isCaller } }: Story): string {
  if (!isCaller) return label(process);
  return isShellName(process.name) ? 'This shell' : 'The caller';
}

export function has({ name, subject, show }: Story): string {
  const value = subject.environment.get(name);
  return value === undefined ? `has no ${name}` : `has ${name}=${brief(show(value))}`;
}

function brief(text: string): string {
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}...` : text || '""';
}
