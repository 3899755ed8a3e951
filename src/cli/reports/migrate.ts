import type { Advice } from '../../install/shims/login-advice.ts';
import { type FileDiff, lineAfter, type Variable } from '../../migrate/summary.ts';
import { groupBy } from '../../user/collections.ts';
import { realPath } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { count } from '../../user/wording.ts';
import type { Outcome } from '../changing.ts';
import { describeDifference } from '../difference.ts';
import { colours, row } from '../output.ts';

export function describeProposal(
  diffs: readonly FileDiff[],
  variables: readonly Variable[],
  problems: readonly { file: string; cause: string }[],
): string[] {
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? ['', colours.bold(title), ...lines] : [];
  const files = new Map(
    [...diffs.map(({ path }) => path), ...variables.map(({ file }) => file)].map((file) => [shown(file), file]),
  );
  // The list is read before the question and used after it, so a place needs both its numbers.
  const withNewLines = (text: string): string =>
    text.replace(/([~/]\S*):(\d+)/g, (place, name, line) => {
      const file = files.get(name);
      const patch = file && diffs.find(({ path }) => path === realPath(file))?.patch;
      const after = patch ? lineAfter(patch, Number(line)) : Number(line);
      return after === Number(line) ? place : `${place} (${after} afterwards)`;
    });
  const byReason = (result: Variable['result']): string[] =>
    [
      ...groupBy(
        variables.filter((each) => each.result === result),
        ({ reason }) => reason,
      ),
    ].flatMap(([reason, some]) => [
      row('', 2, `${withNewLines(reason ?? '').replace(/^(?!envshim)./, (first) => first.toUpperCase())}:`),
      ...some.map(({ name, code, file, line }) =>
        row('', 4, `${withNewLines(`${shown(file)}:${line}`)}  ${name ?? code}`),
      ),
    ]);
  return [
    ...diffs.flatMap((diff) => ['', describeDifference(diff)]),
    ...section('Copied, and the old line stays', byReason('copied')),
    ...section('Left as it is', byReason('left')),
    ...section(
      'Files that are left',
      problems.map(({ file, cause }) => row('', 2, `${shown(file)}: ${cause}`)),
    ),
    '',
    ...noteOnOpenFish(variables),
  ];
}

/** fish hands a change of its universal variables to every fish that is open. */
function noteOnOpenFish(variables: readonly Variable[]): string[] {
  if (!variables.some(({ file, result }) => result === 'moved' && file.endsWith('/fish_variables'))) return [];
  const note =
    'Universal variables leave every open fish at once. Until you open a new terminal, this one may lack values, have another order in PATH, or not find envshim.';
  return [row('', 0, note), ''];
}

export function describeOutcome(
  { id, dryRun }: Outcome,
  variables: readonly Variable[],
  advice: readonly Advice[],
): string[] {
  const names = new Set(variables.flatMap(({ name, result }) => (result === 'left' ? [] : name)));
  const moved = count(names.size, 'variable');
  const toDo = advice.map(({ problem, remedy }) => row(colours.yellow('to do'), 9, problem, remedy));
  if (dryRun) return [...toDo, `This would move ${moved}. It was a dry run; nothing was changed.`];
  if (id === null) return [...toDo, 'There is nothing to move.'];
  return [
    ...toDo,
    names.size > 0
      ? `Moved ${moved}. Your shell has the same values as before.`
      : 'There was nothing to move. Your shell has the hook now.',
    '',
    ...noteOnOpenFish(variables),
    'Open a new terminal to go on.',
    'To see your variables:  envshim list',
    'To undo this:           envshim undo',
  ];
}
