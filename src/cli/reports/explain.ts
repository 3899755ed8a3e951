import { basename, dirname } from 'node:path';
import type { Explanation, Search, Variable } from '../../diagnose/explanation.ts';
import { compareLists } from '../../diagnose/lists.ts';
import { shorten } from '../../launch/report/problem.ts';
import { entriesBeyond, entriesOf, isListName } from '../../launch/session/lists.ts';
import { shown } from '../../user/places.ts';
import { printable } from '../../user/wording.ts';
import { colours, row } from '../output.ts';

const MOST_IGNORED_LINES = 20;

const MARKS = { added: colours.green('+'), changed: colours.yellow('~'), removed: colours.red('-') };

export function sections({ search, hint, skipped, variables, ignoredLines, warnings, steps }: Explanation): string[][] {
  const filesFirst = variables.toSorted((a, b) => Number(a.files.length === 0) - Number(b.files.length === 0));
  const headings = [...new Set(filesFirst.map(headingOf))];
  const notes = [
    skipped && `A launch from here would not run the script: ${skipped}.`,
    variables.some(({ masked }) => masked) && 'Values that look secret are masked; --reveal shows them.',
  ];
  return [
    search
      ? [`Finding ${printable(search.name)}`, ...searchLines(search), ...(hint ? [row('  hint', 11, hint)] : [])]
      : [],
    ...headings.map((heading) => [
      heading,
      ...variables
        .filter((each) => headingOf(each) === heading)
        .flatMap((each) => [...variableLines(each), ...sessionLines(each)]),
    ]),
    variables.length === 0 ? ['Variables', '  Nothing changes in this environment.'] : [],
    [
      'Ignored output',
      ...ignoredLines
        .slice(0, MOST_IGNORED_LINES)
        .map(({ line, text }) => row(`${line}`.padStart(5), 7, shorten(text))),
    ],
    ['Problems', ...warnings.map(({ message }) => row(colours.yellow('  !'), 4, message))],
    [
      'Time, on Node (a native launch takes less)',
      ...steps.map(({ step, milliseconds }) => row(`${milliseconds.toFixed(1).padStart(8)} ms`, 13, step)),
    ],
    ['Notes', ...notes.flatMap((note) => (note ? row('', 2, note) : []))],
  ].filter((section) => section.length > 1);
}

function headingOf({ files, kept }: Variable): string {
  if (kept) return 'Kept from an earlier load, though no line gives it now';
  if (files.length === 0) return 'Taken back, because the files no longer give it';
  const names = files.map((file, index) => (index === 0 ? shown(file) : `then ${basename(file)}`));
  return `From ${printable(names.join(', '))}`;
}

function searchLines({ name, shim, target, candidates }: Search): string[] {
  const line = (label: string, text: string): string => row(`  ${label}`, 11, text);
  const absent = candidates.filter(({ verdict }) => verdict === 'missing').map(({ path }) => shown(dirname(path)));
  const present = candidates.filter(({ path, verdict }) => verdict !== 'missing' && path !== shim);
  return [
    line('shim', shim ? shown(shim) : `none comes first on PATH, so only "envshim run ${name}" gets this`),
    ...present.map(({ path, verdict }) =>
      verdict === 'taken' ? line(colours.green('taken'), shown(path)) : line('skipped', `${shown(path)} (${verdict})`),
    ),
    ...(absent.length > 0 ? [line('not in', absent.join(' '))] : []),
    ...(target ? [] : [line(colours.red('failed'), `there is no ${name} to start`)]),
  ];
}

function variableLines({ name, change, before, value, masked }: Variable): string[] {
  const head = `  ${MARKS[change]} ${name}`;
  if (value === null) return [head];
  if (masked || !isListName(name))
    return [
      `${head}=${printable(value)}`,
      ...(before === null || before === value ? [] : [colours.dim(`      was ${printable(before) || 'empty'}`)]),
    ];
  const paints = { '+': colours.green, '-': colours.red, ' ': colours.dim };
  return [
    head,
    ...compareLists(before, value).map(({ mark, entry }) =>
      paints[mark](`      ${mark} ${printable(entry) || '(empty)'}`),
    ),
  ];
}

/** Where a launch inside a loaded session does more, or less, than the files alone say. */
function sessionLines({ name, files, before, value, present, atLaunch, masked }: Variable): string[] {
  const note = (text: string): string => colours.dim(`      ${printable(text)}`);
  if (files.length === 0) return [];
  if (masked || !isListName(name) || value === null || atLaunch === null) {
    if (atLaunch === value) return [];
    return [
      note(
        atLaunch === null
          ? 'stays unset: it was removed after the load'
          : `stays ${atLaunch || 'empty'}: it was changed after the load`,
      ),
    ];
  }
  const takenBack = entriesBeyond(present ?? '', atLaunch).filter((entry) => !entriesOf(before ?? '').includes(entry));
  return [
    ...takenBack.map((entry) => note(`taken back: ${entry}`)),
    ...entriesBeyond(atLaunch, value).map((entry) => note(`stays, added after the load: ${entry}`)),
    ...entriesBeyond(value, atLaunch).map((entry) => note(`stays out, removed after the load: ${entry}`)),
  ];
}
