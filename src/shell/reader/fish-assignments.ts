// What one command of fish does to variables.

import { isIdentifier } from '../../launch/base/environment.ts';
import { type Assignment, assignment, type Command, type Word } from './tree.ts';
import { literalOf, splitAssignment } from './words.ts';

const LONG_FLAGS: Record<string, string> = {
  '--append': 'a',
  '--erase': 'e',
  '--export': 'x',
  '--function': 'f',
  '--global': 'g',
  '--local': 'l',
  '--move': 'm',
  '--names': 'n',
  '--prepend': 'p',
  '--query': 'q',
  '--show': 'S',
  '--universal': 'U',
};

export function fishAssignments(all: Word[]): Pick<Command, 'words' | 'assignments'> {
  const program = all.findIndex((word) => !splitAssignment(word));
  const words = program < 0 ? [] : all.slice(program);
  const forCommand = all.slice(0, all.length - words.length).flatMap(exported);
  const assignments = forCommand.map((each): Assignment => ({ ...each, scope: 'command' }));
  return { words, assignments: [...assignments, ...byCommand(words)] };
}

/** The options in front of a command's operands, as one letter each. */
export function fishFlags(words: readonly Word[]): { flags: string; operands: Word[] } {
  const first = words.findIndex(({ text }, at) => at > 0 && !text.startsWith('-'));
  const end = first < 0 ? words.length : first;
  const letters = words
    .slice(1, end)
    .map(({ text }) => (text.startsWith('--') ? (LONG_FLAGS[text] ?? '') : text.slice(1)));
  return { flags: letters.join(''), operands: words.slice(end) };
}

function byCommand(words: readonly Word[]): Assignment[] {
  const [program] = words;
  const { flags, operands } = fishFlags(words);
  switch (literalOf(program)) {
    case 'set':
      return bySet(flags, operands);
    case 'setenv':
      return bySet('gx', operands);
    case 'export':
      return operands.flatMap(exported);
    case 'SETUVAR':
      return operands.flatMap((word) => storedUniversal(word, flags));
    case 'fish_add_path': {
      const added = program && assignment(program, 'PATH', flags.includes('a') ? 'append' : 'prepend');
      const isGlobal = /[gP]/.test(flags) || words.some(({ text }) => text === '--path');
      const value = operands.filter(({ text }) => !text.startsWith('-'));
      return added
        ? [{ ...added, value, isList: true, isExported: true, scope: isGlobal ? 'shell' : 'universal' }]
        : [];
    }
    default:
      return [];
  }
}

function bySet(flags: string, [first, ...value]: readonly Word[]): Assignment[] {
  if (!first || /[qnS]/.test(flags)) return [];
  const scope = flags.includes('U') ? 'universal' : /[lf]/.test(flags) ? 'local' : 'shell';
  const named = (word: Word, operation: Assignment['operation']): Assignment[] => {
    const [, name = '', index] = /^([^[]*)(\[.*)?$/s.exec(literalOf(word) ?? '') ?? [];
    if (!isIdentifier(name)) return [];
    const isExported = flags.includes('x') || name === 'fish_user_paths';
    const found = { ...assignment(word, publicName(name), index ? 'set' : operation), scope, isExported } as const;
    return [index || operation === 'unset' ? found : { ...found, value, isList: true }];
  };
  if (flags.includes('e')) return [first, ...value].flatMap((word) => named(word, 'unset'));
  return named(first, flags.includes('a') ? 'append' : flags.includes('p') ? 'prepend' : 'set');
}

function exported(word: Word): Assignment[] {
  const found = splitAssignment(word);
  return found ? [{ ...assignment(word, found.name, 'set'), value: [found.value], isExported: true }] : [];
}

/** A line of `fish_variables`, in which `\x1e` parts the elements and `\x1d` is a list of none. */
function storedUniversal(word: Word, flags: string): Assignment[] {
  const [, name, stored = ''] = /^(\w+):(.*)$/s.exec(word.text) ?? [];
  if (!name) return [];
  const elements = stored === '\\x1d' ? [] : stored.split('\\x1e').map(decodeStored);
  const value = elements.map((text): Word => ({ ...word, pieces: [{ kind: 'text', text }] }));
  const isPaths = name === 'fish_user_paths';
  const found = assignment(word, publicName(name), isPaths ? 'prepend' : 'set');
  return [{ ...found, value, isList: true, isExported: isPaths || flags.includes('x'), scope: 'universal' }];
}

function decodeStored(text: string): string {
  return text.replace(/\\(x[\da-f]{2}|u[\da-f]{4}|U[\da-f]{8})/g, (_, code: string) =>
    String.fromCodePoint(Number.parseInt(code.slice(1), 16)),
  );
}

function publicName(name: string): string {
  return name === 'fish_user_paths' ? 'PATH' : name;
}
