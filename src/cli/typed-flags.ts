// The flags as they were typed. yargs reports them under other spellings, and keeps only the last of two.

import { similarName } from '../user/similar.ts';
import { FLAGS, type FlagName } from './catalogue.ts';

interface TypedFlag {
  typed: string;
  name: string;
  value: string | undefined;
}

/** A flag that is not among `known`, or one that is given two values. */
export function mistakeInFlags(words: readonly string[], known: readonly string[]): string | undefined {
  const flags = typedFlags(words);
  const unknown = flags.find(({ name }) => !known.includes(name));
  if (unknown) return `unknown flag: ${unknown.typed}${suggestion(unknown.typed.replace(/^-+/, ''), known, '--')}`;
  const repeated = flags.find(({ name, value }) => flags.some((other) => other.name === name && other.value !== value));
  return repeated && `${repeated.typed} is given twice, and takes only one value`;
}

/** The end of a message about a word that is none of `choices`; empty if nothing is close. */
export function suggestion(typed: string, choices: readonly string[], prefix = ''): string {
  const meant = similarName(typed, choices) ?? choices.find((choice) => typed !== '' && choice.startsWith(typed));
  return meant ? `; did you mean "${prefix}${meant}"?` : '';
}

function typedFlags(words: readonly string[]): TypedFlag[] {
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  return words.slice(0, end).flatMap((word, index) => {
    if (!/^-[^\d.]/.test(word)) return [];
    const [typed = '', attached] = word.split(/=(.*)/s);
    const name = nameOf(typed);
    return { typed, name, value: attached ?? (FLAGS[name as FlagName]?.takes ? words[index + 1] : 'true') };
  });
}

/** `--dryRun` serves for `--dry-run`. */
function nameOf(typed: string): string {
  if (typed === '-h') return 'help';
  return typed.replace(/^--/, '').replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}
