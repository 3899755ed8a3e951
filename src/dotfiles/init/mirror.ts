import { basename } from 'node:path';
import { literal } from '../../manifest/ignore-rules.ts';
import { namesIn } from '../../manifest/patterns.ts';
import type { Draft, DraftLink } from './draft.ts';
import { dottedSigns, foldersIn, isAboutTheRepository, isDotfile, undottedSigns } from './names.ts';

/** A repository that is laid out as the home is: with its dots, with `dot-` for them, or without them as for rcm. */
export function fromMirror(repository: string): Draft | undefined {
  const names = namesIn(repository);
  const isUndotted = undottedSigns(repository) > dottedSigns(repository);
  if (!isUndotted && !names.some((name) => isDotfile(name) && !FOR_A_PROJECT.test(name))) return undefined;
  const marked = names.some((name) => name.startsWith('dot-')) ? 'marked' : undefined;
  const dots = isUndotted ? 'implied' : marked;
  const overlays = isUndotted
    ? foldersIn(repository)
        .map((path) => basename(path))
        .filter(isOverlay)
    : [];
  const skipped = names.filter((name) => isAboutTheRepository(name) || (isUndotted && /^(\.|hooks$)/.test(name)));
  const listed = skipped.filter((name) => name !== '.git' && name !== 'manifest.yaml');
  const ignore = [...listed, ...overlays].map((name) => `/${literal(name)}`);
  return {
    layout: 'mirror',
    links: [
      { source: '.', to: '~', each: true, dots, ignore: ignore.length > 0 ? ignore : undefined },
      ...overlays.map(
        (source): DraftLink => ({ source, to: '~', each: true, dots, when: [source.replace(/^\w+-/, '')] }),
      ),
    ],
    leftOut: listed.map((what) => ({ what, why: 'it seems to be about the repository' })),
  };
}

/** Any project may have these, so they make no repository a home. */
const FOR_A_PROJECT = /^\.(editorconfig|vscode|idea|env.*|chezmoi.*|prettier.*|eslint.*|.*ignore)$/;

/** rcm's folders for one tag or one host. */
function isOverlay(name: string): boolean {
  return /^(tag|host)-./.test(name);
}
