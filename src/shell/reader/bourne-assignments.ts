// What one command of sh, bash or zsh does to variables.

import { isIdentifier } from '../../launch/base/environment.ts';
import { type Assignment, assignment, type Word } from './tree.ts';
import { allPieces, literalOf, splitAssignment } from './words.ts';

/** A word of a command, and the assignment that the parser has seen in it. */
export interface Operand {
  word: Word;
  assigned?: { name: string; appends: boolean; value: Word[]; isList: boolean };
}

type Traits = Partial<Pick<Assignment, 'isExported' | 'scope'>>;

const DECLARING = new Set(['export', 'declare', 'typeset', 'readonly', 'local', 'integer']);
/** zsh keeps each of these arrays in step with the variable of the same name in capitals. */
const TIED_ARRAYS = new Set(['path', 'manpath', 'cdpath', 'fpath', 'mailpath']);

export function assignmentsOf(prefix: readonly Operand[], operands: readonly Operand[], isZsh: boolean): Assignment[] {
  const all = [
    ...[...prefix, ...operands].flatMap(({ word }) => defaultsIn(word)),
    ...prefix.flatMap((each) => assigning(each, operands.length > 0 ? { scope: 'command', isExported: true } : {})),
    ...byBuiltIn(operands),
  ];
  return all.map((each) => (isZsh && TIED_ARRAYS.has(each.name) ? { ...each, name: each.name.toUpperCase() } : each));
}

function byBuiltIn([first, ...rest]: readonly Operand[]): Assignment[] {
  const program = literalOf(first?.word) ?? '';
  const isFlag = ({ word }: Operand): boolean => /^[-+]/.test(word.text);
  const flags = rest.flatMap((each) => (isFlag(each) && each.word.text.startsWith('-') ? each.word.text : [])).join('');
  const named = rest.filter((each) => !isFlag(each));
  if (program === 'read') return named.flatMap(({ word }) => naming(word, 'set'));
  if (flags.includes('f')) return [];
  if (program === 'unset') return named.flatMap(({ word }) => naming(word, 'unset'));
  if (!DECLARING.has(program) || flags.includes('p')) return [];

  const isExported = program === 'export' ? !flags.includes('n') : flags.includes('x');
  const traits: Traits = { isExported, scope: program === 'local' ? 'local' : 'shell' };
  return named.flatMap((each) => {
    const assignments = assigning(each, traits);
    return assignments.length === 0 && isExported ? naming(each.word, 'export', traits) : assignments;
  });
}

function assigning({ word, assigned }: Operand, traits: Traits): Assignment[] {
  const quoted = assigned ? undefined : splitAssignment(word);
  const found = assigned ?? (quoted && { ...quoted, value: [quoted.value], isList: false });
  if (!found) return [];
  const { name, appends, value, isList } = found;
  return [{ ...assignment(word, name, appends ? 'append' : 'set'), value, isList, ...traits }];
}

function naming(word: Word, operation: Assignment['operation'], traits: Traits = {}): Assignment[] {
  const name = literalOf(word) ?? '';
  return isIdentifier(name) ? [{ ...assignment(word, name, operation), ...traits }] : [];
}

function defaultsIn(word: Word): Assignment[] {
  return allPieces(word.pieces).flatMap((piece) =>
    piece.kind === 'variable' && piece.operator?.endsWith('=')
      ? { ...assignment(word, piece.name, 'default'), value: [{ ...word, pieces: piece.other ?? [] }] }
      : [],
  );
}
