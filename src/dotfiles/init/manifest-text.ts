import { isFolder } from '../../manifest/patterns.ts';
import { realPath } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { fromDotbot } from './dotbot.ts';
import { type Draft, textOfDraft, withoutUnspellable } from './draft.ts';
import { fromMirror } from './mirror.ts';
import { fromStow } from './stow.ts';

/** The manifest that does what a repository's old tool did. What it leaves out is listed in its comments. */
export function manifestTextFor(folder: string): string {
  return textOfDraft(draftFor(folder));
}

/** Only reads: it runs nothing that the repository holds. */
export function draftFor(folder: string): Draft {
  if (!isFolder(folder)) throw new Refusal(`${shown(folder)}: no such folder`, 'name your dotfiles repository');
  const repository = realPath(folder);
  const found = fromDotbot(repository) ?? fromStow(repository) ?? fromMirror(repository);
  const draft = found && withoutUnspellable(found);
  if (draft?.links.length) return draft;
  const cause = draft
    ? ['nothing in it can be linked', ...draft.leftOut.slice(0, 3).map(({ what, why }) => `${what}: ${why}`)].join('; ')
    : 'it holds no stow packages and no install.conf.yaml, and is no mirror of a home';
  throw new Refusal(`${shown(folder)}: ${cause}`, 'write its manifest.yaml by hand, or start one with "envshim adopt"');
}
