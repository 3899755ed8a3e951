// A manifest before it is written, and its text.

import { Document, isScalar, visit } from 'yaml';
import { MANIFEST_VERSION } from '../../manifest/schema.ts';
import { printable } from '../../user/wording.ts';

export interface Draft {
  layout: 'stow' | 'dotbot' | 'mirror';
  links: DraftLink[];
  leftOut: LeftOut[];
  /** What the old tool ran besides linking. They are written as comments, for the user to switch on. */
  commands?: string[];
}

export interface DraftLink {
  /** A plain path, from the repository. */
  source: string;
  /** As the manifest spells it, with `~` and variables. */
  to: string;
  each?: true;
  dots?: 'marked' | 'implied';
  ignore?: string[];
  as?: 'hardlink';
  when?: string[];
  optional?: true;
}

export interface LeftOut {
  what: string;
  why: string;
}

export const LAYOUT_NAMES = { stow: "stow's packages", dotbot: "dotbot's file", mirror: 'a mirror of the home' };

const LONGEST_LINE = 100;

export function textOfDraft({ layout, links, leftOut, commands = [] }: Draft): string {
  const written = links.map((link) => ({ ...link, source: escapePath(link.source) }));
  const document = new Document({ version: MANIFEST_VERSION, links: written }, { aliasDuplicateObjects: false });
  visit(document, {
    Seq: (_, list) => {
      list.flow = list.items.every(isScalar) && JSON.stringify(list).length < LONGEST_LINE;
    },
    Map: (_, map) => {
      map.flow = map !== document.contents && JSON.stringify(map).length < LONGEST_LINE;
    },
  });
  const notes = leftOut.map(({ what, why }) => `  ${what}: ${why}`);
  const script = commands.flatMap((command) => command.trimEnd().split('\n')).map((line) => `    ${line}`);
  return [
    comment([`Written by "envshim init" from ${LAYOUT_NAMES[layout]}.`]) + document.toString({ lineWidth: 0 }),
    ...(script.length > 0 ? [comment(['hooks:', '  once: |-', ...script])] : []),
    ...(notes.length > 0 ? [comment(['Not carried over:', ...notes])] : []),
  ].join('\n');
}

/** So that the manifest reads no variable and no home into a name. */
export function escapePath(path: string): string {
  return path.replaceAll('$', '\\$').replace(/^~(?=\/|$)/, './~');
}

/** A backslash right before a dollar sign would pair up with the one that escapes it, and leave a variable. */
export function withoutUnspellable(draft: Draft): Draft {
  const isUnspellable = ({ source, to }: DraftLink): boolean =>
    [escapePath(source), to].some((path) => /(?<!\\)(\\\\)+\$/.test(path));
  const why = 'a manifest cannot spell a backslash before a dollar sign; rename it';
  return {
    ...draft,
    links: draft.links.filter((link) => !isUnspellable(link)),
    leftOut: [...draft.leftOut, ...draft.links.filter(isUnspellable).map(({ source }) => ({ what: source, why }))],
  };
}

function comment(lines: readonly string[]): string {
  return lines.map((line) => `# ${line.split('\t').map(printable).join('\t')}\n`).join('');
}
