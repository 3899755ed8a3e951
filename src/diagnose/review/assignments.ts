// Assignments in the script that run, and give another value than they seem to.

import { basename } from 'node:path';
import { mentions } from '../../launch/config/words.ts';
import { assignmentsIn, commandsIn } from './commands.ts';
import type { Evidence, Flaw } from './flaw.ts';

/** More like a word of a value than like a variable's name. */
const PLAIN_WORD = /^[A-Za-z][a-z\d]*$/;

/** An empty value from a command that has complained under its own name, as in `cat: x: No such file`. */
export function failedCommands({ code, stderr, loaded: { given } }: Evidence): Flaw[] {
  const complainers = new Set(stderr.split('\n').flatMap((line) => /^(?:\S*\/)?([^\s:]+): /.exec(line)?.[1] ?? []));
  return code.flatMap(({ path, commands }) =>
    commands.flatMap(assignmentsIn).flatMap(({ name, value, line }) => {
      const failed = given.get(name) === '' && programsIn(value).find((program) => complainers.has(program));
      if (!failed) return [];
      return {
        source: 'script',
        file: path,
        line,
        cause: `${name} is empty, because ${failed} reported an error`,
        remedy: 'mend that command, or run it only where it can succeed',
      };
    }),
  );
}

/** `export VISUAL=code wait` gives "code", and exports a variable named "wait" that nothing sets. */
export function unquotedBlanks({ code, loaded: { base, given } }: Evidence): Flaw[] {
  const assigned = code.flatMap(({ commands }) => commands.filter(({ words }) => words[0] !== 'export'));
  const names = code.flatMap(({ commands }) => commands.flatMap(assignmentsIn)).map(({ name }) => name);
  const isStray = (word: string): boolean =>
    PLAIN_WORD.test(word) &&
    !(base.has(word) || given.get(word) || names.includes(word)) &&
    !assigned.some(({ words }) => /^(read|for|eval)$/.test(words[0] ?? '') && mentions(words.join(' '), word));

  return code.flatMap(({ path, commands }) =>
    commands.flatMap(({ words, line }) =>
      words.flatMap((word, at) => {
        const name = words[0] === 'export' && /^(\w+)=/.exec(word)?.[1];
        if (!name || !given.has(name) || !isStray(words[at + 1] ?? '')) return [];
        return {
          source: 'script',
          file: path,
          line,
          cause: `the value of ${name} ends at the first blank`,
          remedy: 'put double quotes around the whole value',
        };
      }),
    ),
  );
}

/** Those of a command substitution, unless it provides for their failure. */
function programsIn(value: string): string[] {
  const [, modern, old] = /\$\((.*)\)|`(.*)`/s.exec(value) ?? [];
  const text = modern ?? old ?? '';
  return /\|\||2>/.test(text) ? [] : commandsIn(text).map(({ words: [program = ''] }) => basename(program));
}
