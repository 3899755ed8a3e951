// Dotbot's `if` is a shell command. Nothing of a repository is run here, so the usual ones are known by their words.

import { existsSync } from 'node:fs';
import which from 'which';
import { isFolder } from '../../manifest/patterns.ts';
import { holdsFor, machineTags } from '../../manifest/when.ts';
import { placeOf, portable } from './destination.ts';

const asked = (command: string): string => `(?:\\$\\(${command}\\)|\`${command}\`)`;

/** Comparisons that `when` can make. The value is the name, or in lower case for a system. */
const SUBJECTS = [
  {
    subject: `(?:${asked('uname(?: -s)?')}|\\$\\{?OSTYPE\\}?)`,
    value: '\\*?(darwin|linux|freebsd|openbsd|msys|cygwin|mingw)[-\\w*]*',
    isSystem: true,
  },
  { subject: asked('(?:uname -[mn]|arch|hostname(?: -s)?)'), value: '([-\\w.]+)', isSystem: false },
];

/** The name for `when` that says the same, if there is one. */
export function nameFor(command: string): string | undefined {
  const { test, isNegated } = bare(command);
  for (const { subject, value, isSystem } of SUBJECTS) {
    const [, operator, name] = new RegExp(`^${subject} ?(==?|!=|=~) ?${value}$`, 'i').exec(test) ?? [];
    if (name) return (isNegated === (operator === '!=') ? '' : '!') + (isSystem ? name.toLowerCase() : name);
  }
  const [, system] = /^uname(?: -[sa])? ?\| ?grep (?:-[qi]+ )*(darwin|linux)$/i.exec(test) ?? [];
  return system && (isNegated ? '!' : '') + system.toLowerCase();
}

/** Whether it holds on this machine. Undefined where only running it can tell. */
export function holdsHere(command: string, repository: string): boolean | undefined {
  const answers = command.split(/&&|\|\|/).map((part) => {
    const name = nameFor(part);
    if (name) return holdsFor(machineTags(), name);
    const { test, isNegated } = bare(part);
    const answer = answerTo(test, repository);
    return answer === undefined ? undefined : answer !== isNegated;
  });
  const isEither = command.includes('||');
  if (isEither && command.includes('&&')) return undefined;
  if (answers.includes(isEither)) return isEither;
  return answers.includes(undefined) ? undefined : !isEither;
}

function answerTo(test: string, repository: string): boolean | undefined {
  if (/^(true|false)$/i.test(test)) return /true/i.test(test);
  const [, program] = /^(?:-x \$\()?(?:command -v|which|type|hash) ([-\w.+]+)\)?$/.exec(test) ?? [];
  if (program) return which.sync(program, { nothrow: true }) !== null;
  const [, emptiness, variable] = /^-([nz]) \$\{?(\w+)\}?$/.exec(test) ?? [];
  if (variable) return Boolean(process.env[variable]) === (emptiness === 'n');
  const [, compared, operator, value] = /^\$\{?(\w+)\}? (==?|!=) ([-\w./]+)$/.exec(test) ?? [];
  if (compared) return (process.env[compared] === value) === (operator !== '!=');
  const [, kind, path] = /^-([def]) ([^\s`(]+)$/.exec(test) ?? [];
  const place = path && placeOf(portable(path), repository);
  if (!place) return undefined;
  return existsSync(place) && (kind === 'e' || isFolder(place) === (kind === 'd'));
}

/** Without brackets, quotes and redirections. */
function bare(command: string): { test: string; isNegated: boolean } {
  const words = command
    .replace(/["']|[\d&]?> ?(\/dev\/null|&\d)/g, '')
    .split(/\s+/)
    .filter((word) => !/^(\[\[?|\]\]?|test|)$/.test(word));
  const isNegated = words[0] === '!';
  return { test: words.slice(Number(isNegated)).join(' '), isNegated };
}
