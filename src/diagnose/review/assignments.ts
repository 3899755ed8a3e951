// Assignments in the script that run, and give another value than they seem to.

import { basename } from 'node:path';
import { commandsIn } from '../../shell/reader/read.ts';
import type { Piece } from '../../shell/reader/tree.ts';
import { allPieces, programOf, splitAssignment } from '../../shell/reader/words.ts';
import { namesIn } from './code.ts';
import type { Evidence, Flaw } from './flaw.ts';

/** More like a word of a value than like a variable's name. */
const PLAIN_WORD = /^[A-Za-z][a-z\d]*$/;

/** An empty value from a command that has complained under its own name, as in `cat: x: No such file`. */
export function failedCommands({ setters, stderr, loaded: { given } }: Evidence): Flaw[] {
  const complainers = new Set(stderr.split('\n').flatMap((line) => /^(?:\S*\/)?([^\s:]+): /.exec(line)?.[1] ?? []));
  return setters.flatMap(({ name, pieces, file, line }) => {
    const failed = given.get(name) === '' && programsIn(pieces).find((program) => complainers.has(program));
    if (!failed) return [];
    return {
      source: 'script',
      file,
      line,
      cause: `${name} is empty, because ${failed} reported an error`,
      remedy: 'mend that command, or run it only where it can succeed',
    };
  });
}

/** `export VISUAL=code wait` gives "code", and exports a variable named "wait" that nothing sets. */
export function unquotedBlanks({ code, settersOf, loaded: { base, given } }: Evidence): Flaw[] {
  const all = code.flatMap(({ commands }) => commands);
  const counters = all.flatMap(({ blocks }) => blocks.flatMap(({ kind, name }) => (kind === 'loop' && name) || []));
  const evaluated = all.flatMap((command) => (programOf(command) === 'eval' ? namesIn(command.text) : []));
  const setOtherwise = new Set([...counters, ...evaluated]);
  const isStray = (word = ''): boolean =>
    PLAIN_WORD.test(word) &&
    !(base.has(word) || given.get(word) || settersOf.script.has(word) || setOtherwise.has(word));

  return code.flatMap(({ path, commands }) =>
    commands.flatMap(({ words, line }) =>
      words.flatMap((word, at) => {
        const name = words[0]?.text === 'export' && splitAssignment(word)?.name;
        if (!name || !given.has(name) || !isStray(words[at + 1]?.text)) return [];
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
function programsIn(pieces: readonly Piece[]): string[] {
  return allPieces(pieces)
    .flatMap((piece) => (piece.kind === 'command' && !/\|\||2>/.test(piece.text) ? commandsIn(piece.body) : []))
    .map(({ words: [program] }) => basename(program?.text ?? ''));
}
