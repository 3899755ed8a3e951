// The new text of every file, once it is decided what moves.

import { withLines } from '../../env-file/rewrite.ts';
import { isReadableByOthers, LOCAL, SHARED, starterOf } from '../../env-file/saving.ts';
import { toBuffer, toBytes } from '../../hosts/node/bytes.ts';
import type { Bytes } from '../../launch/base/system.ts';
import type { FileAttributes } from '../../plan/plan.ts';
import { commandsIn, switchesExportAll, wordsOf } from '../../shell/reader/read.ts';
import type { Span } from '../../shell/reader/tree.ts';
import { groupBy } from '../../user/collections.ts';
import { shown } from '../../user/places.ts';
import { encodeLike } from '../../user/user-file.ts';
import { printable } from '../../user/wording.ts';
import type { Item, Source } from '../reading/item.ts';
import { commentBehind, commentsAbove, withHeadings } from './comments.ts';
import { cutsIn, withCuts } from './cut.ts';
import { type Decisions, overwrites, setsUniversal } from './decide.ts';
import { chooseDestinations, DESTINATIONS, type Destination, type Files, isThere, lineOf } from './destinations.ts';
import { openScript, withoutUniversals } from './script.ts';

export interface Rewrite {
  place: string;
  content: Buffer;
  attributes: FileAttributes;
}

interface Rewrites {
  /** envshim's files come first, so that no value is missing at any step. */
  files: Rewrite[];
  destinations: Map<Item, Destination>;
}

export function rewrite(
  items: readonly Item[],
  decisions: Decisions,
  files: Files,
  isExported: (name: Bytes) => boolean,
): Rewrites {
  const going = items.filter((item) => item.kind !== 'export' && (decisions.get(item)?.outcome ?? 'left') !== 'left');
  // The env file exports all that it holds, so a variable of the shell's own is code.
  const asCode = (item: Item): Item =>
    [...item.sets].every(isExported) ? item : Object.assign(item, { plain: undefined });
  const destinations = chooseDestinations(going.map(asCode), files);
  const written = withoutRepeats(going, files);
  const byTop = groupBy(items, ({ top }) => top);

  const own = DESTINATIONS.flatMap((destination): Rewrite[] => {
    const arriving = written.filter((item) => destinations.get(item) === destination);
    if (arriving.length === 0) return [];
    const file = files.now[destination];
    const spelled = [...groupBy(arriving, ({ top }) => top).values()].map((group) => ({
      group,
      text: destination === 'script' ? codeOf(group, byTop, isExported) : group.map(lineOf).join('\n'),
    }));
    const added = spelled
      .map(({ group: [item], text }, at) => (item ? withComments(item, text, spelled[at - 1]?.group[0]) : ''))
      .join('');
    const text =
      destination === 'script'
        ? intoScript(added, files)
        : withLines(file.stored ? file.text : starterOf(destination === 'localFile' ? LOCAL : SHARED), added);
    const isOpen =
      destination === 'script' && !arriving.some(({ source }) => !isReadableByOthers(source.attributes.mode));
    return [
      {
        place: file.realPath,
        content: encodeLike(file, text),
        attributes: { mode: file.stored?.mode ?? (isOpen ? 0o644 : 0o600) },
      },
    ];
  });
  // The script gets a block with the comments inside it.
  const headed = new Set(
    written.flatMap((item) => (destinations.get(item) === 'script' ? [item.top, item.node] : item.top)),
  );
  const old = [...groupBy(items, ({ source }) => source)].flatMap(([source, its]) =>
    withoutMoved(source, its, decisions, headed),
  );
  return { files: [...own, ...old], destinations };
}

/** Two startup files often say the same, and fish stores again what a line makes universal. */
function withoutRepeats(going: readonly Item[], files: Files): Item[] {
  const universal = new Set(going.filter(setsUniversal).flatMap(({ sets }) => [...sets]));
  const said = new Map<Bytes, Set<Bytes>>();
  return going.filter((item) => {
    const [name = item.defines ?? ''] = item.sets;
    if (isThere(item, files) || (item.source.kind === 'universal' && universal.has(name) && overwrites(item, name)))
      return false;
    const text = lineOf(item) ?? `${item.node.start - item.top.start} ${item.top.text}`;
    const earlier = said.get(name) ?? new Set();
    if (earlier.has(text)) return false;
    said.set(name, (overwrites(item, name) ? new Set<Bytes>() : earlier).add(text));
    return true;
  });
}

/** The statement as its writer made it, less all in it that is not among `group`. */
function codeOf(group: readonly Item[], byTop: ReadonlyMap<Span, Item[]>, isExported: (name: Bytes) => boolean): Bytes {
  const [{ source, top, exportsAll }] = group as [Item];
  const verdicts = new Map(
    (byTop.get(top) ?? []).map(
      (item) => [item.node, group.includes(item) ? 'stays' : item.kind === 'glue' ? 'either' : 'goes'] as const,
    ),
  );
  const cuts = cutsIn(source.text, [top], source.syntax, (node) => verdicts.get(node));
  const code = withCuts(source.text, cuts, top.start, top.end);
  const indent =
    /[ \t]*$/.exec(source.text.slice(source.text.lastIndexOf('\n', top.start - 1) + 1, top.start))?.[0] ?? '';
  const hasLongWord = commandsIn([top]).some((command) =>
    wordsOf(command).some(({ line, lastLine }) => line !== lastLine),
  );
  const plain = hasLongWord ? code : code.replaceAll(`\n${indent}`, '\n');

  const watches = group.flatMap((item) => item.watches).map((path) => toBytes(shown(path)));
  const settings = watches.map((path) => `# envshim: watch=${/[\s#']/.test(path) ? `"${path}"` : path}\n`).join('');
  if (source.syntax === 'fish') return settings + withoutUniversals(plain);
  if (exportsAll && watches.length > 0) return `${settings}set -a\n${plain}\nset +a`;
  const unexported = group.flatMap(({ sets, exports, node }) =>
    [...sets].filter(
      (name) => isExported(name) && !exports.has(name) && name !== 'PATH' && !node.text.startsWith('unset '),
    ),
  );
  return settings + plain + (unexported.length > 0 ? `\nexport ${[...new Set(unexported)].join(' ')}` : '');
}

function withComments(item: Item, text: Bytes, previous: Item | undefined): Bytes {
  const { source, top } = item;
  const above = commentsAbove(source.text, top.start).replace(/^[ \t]+/gm, '');
  const gap = previous?.source === source && top.line > previous.top.lastLine + 1 ? '\n' : '';
  const heading = previous?.source === source ? gap : `\n# From ${toBytes(printable(shown(source.path)))}\n`;
  return `${heading}${above}${text}${commentBehind(source.text, top)}\n`;
}

function intoScript(code: Bytes, { now, shell, letsEnvWin }: Files): Bytes {
  const script = openScript(now.script.text, shell, letsEnvWin);
  return typeof script === 'string' ? now.script.text : script.head + code + script.tail;
}

function withoutMoved(
  source: Source,
  items: readonly Item[],
  decisions: Decisions,
  headed: ReadonlySet<Span>,
): Rewrite[] {
  const { text, statements, syntax, place, attributes, isStillNeeded, obstacle } = source;
  const isMoved = (item: Item): boolean => decisions.get(item)?.outcome === 'moved';
  if (isStillNeeded || obstacle || !items.some(isMoved)) return [];
  const verdicts = new Map(
    items.map((item) => [item.node, isMoved(item) ? 'goes' : item.kind === 'glue' ? 'either' : 'stays'] as const),
  );
  // A `set -a` and its `set +a` go if all between them does.
  const rest = items.filter((item) => !isMoved(item));
  const switchOf = (item: Item | undefined): boolean | undefined =>
    item?.top.kind === 'command' ? switchesExportAll(item.top) : undefined;
  for (const [at, item] of rest.entries()) {
    const next = rest[at + 1];
    if (next && switchOf(item) && switchOf(next) === false) verdicts.set(item.node, 'goes').set(next.node, 'goes');
  }
  const cuts = cutsIn(text, statements, syntax, (node) => verdicts.get(node));
  const moved = items.flatMap(({ top, node }) => [top, node].filter((span) => headed.has(span)));
  return [{ place, content: toBuffer(withCuts(text, withHeadings(text, cuts, moved))), attributes }];
}
