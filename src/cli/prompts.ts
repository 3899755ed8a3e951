import type { Key } from 'node:readline';
import { isatty } from 'node:tty';
import { sudoOrDoas } from '../machine/programs.ts';
import type { ListedLink } from '../manifest/entries.ts';
import { needOf } from '../plan/change.ts';
import { Disk } from '../plan/disk.ts';
import type { ConflictPolicy, ConflictResolver } from '../plan/plan.ts';
import { shown } from '../user/places.ts';
import { Refusal } from '../user/refusal.ts';
import { printable } from '../user/wording.ts';
import { describeDifference } from './difference.ts';

/** Questions go to stderr, so that the results can still be piped. */
export function canAsk(): boolean {
  return isatty(0) && isatty(2);
}

/** `choices` maps each answer to its label. Ctrl-C and Ctrl-D give undefined. */
export async function choose<Answer extends string>(
  question: string,
  choices: Record<Answer, string>,
): Promise<Answer | undefined> {
  const { select } = await import('@clack/prompts');
  const options = Object.entries<string>(choices).map(([value, label]) => ({ value, label }));
  const ended = new AbortController();
  // The menu ignores the end of its input, and Node would then exit as if all had gone well.
  const cancel = (): void => ended.abort();
  process.once('beforeExit', cancel);
  const asking = select({ message: printable(question), options, output: process.stderr, signal: ended.signal });
  const onKey = typedAnswers(Object.keys(choices));
  process.stdin.on('keypress', onKey);
  const answer = await asking.finally(() => {
    process.stdin.off('keypress', onKey);
    process.off('beforeExit', cancel);
  });
  return typeof answer === 'string' ? (answer as Answer) : undefined;
}

/** The keys that move the menu's mark. */
const STEPS: Record<string, number> = { up: -1, left: -1, k: -1, h: -1, down: 1, right: 1, j: 1, l: 1 };

/** The menu ignores what is typed, so "n" and Enter would agree. This moves its mark to "no" for any word but "yes". */
function typedAnswers(answers: readonly string[]): (character: string | undefined, key: Key) => void {
  let marked = 0;
  let word = '';
  return (character = '', { name = '' }) => {
    const step = STEPS[name] ?? 0;
    marked = (marked + step + answers.length) % answers.length;
    if (/^\p{L}$/u.test(character) && (word !== '' || step === 0)) word += character.toLowerCase();
    else word = '';
    const meant = answers.indexOf('yes'.startsWith(word) ? 'yes' : 'no');
    if (word === '' || meant < 0) return;
    const typed = word;
    while (marked !== meant) process.stdin.emit('keypress', undefined, { name: 'down' });
    word = typed;
  };
}

export function conflictResolver(chosen: ConflictPolicy | undefined): ConflictResolver {
  let standing = chosen ?? (canAsk() ? undefined : 'abort');
  return async (path, link) => {
    if (standing) return standing;
    const [policy, all] = (await askAboutConflict(path, link)).split(' ') as [ConflictPolicy, string?];
    if (all) standing = policy;
    return policy;
  };
}

async function askAboutConflict(path: string, link: ListedLink | undefined): Promise<string> {
  const answer = await choose<string>(`${shown(path)} is in the way`, {
    backup: 'Back it up and replace it',
    skip: 'Skip it',
    'backup all': 'Back up all such files',
    'skip all': 'Skip all such files',
    ...(link && { diff: 'Show the difference' }),
    abort: 'Stop, and change nothing',
  });
  if (answer !== 'diff' || !link) return answer ?? 'abort';
  const { compare } = await import('../dotfiles/diff/compare.ts');
  const difference = compare(new Disk(), path, link.source, link);
  process.stderr.write(`${difference ? describeDifference(difference) : 'It is the same as its source.'}\n`);
  return askAboutConflict(path, link);
}

export async function askForSudo(folders: readonly string[]): Promise<void> {
  const need = needOf(folders);
  const answer = await choose(`O${need.slice(1)}`, {
    yes: `Use ${sudoOrDoas()} for those files`,
    no: 'Stop, and change nothing',
  });
  if (answer !== 'yes')
    throw new Refusal(`${need}, so nothing was changed`, `allow ${sudoOrDoas()}, or choose another folder`);
}
