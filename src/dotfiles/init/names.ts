// What the names in a folder say about it.

import { join } from 'node:path';
import { decodeUtf8 } from '../../launch/config/text.ts';
import { isFolder, namesIn } from '../../manifest/patterns.ts';
import { readUserFile } from '../../user/user-file.ts';

const oneOf = (words: string, flags = ''): RegExp => new RegExp(`^(${words.trim().split(/\s+/).join('|')})$`, flags);

/** Names that are sure signs of a home, without their dot. */
const OF_A_HOME = oneOf(`
  config local ssh gnupg vim emacs(\\.d)? doom\\.d spacemacs profile aliases tmux\\.conf gitconfig gitignore_global
  bash_(profile|aliases|logout) z(shenv|profile|login) p10k\\.zsh X(resources|defaults|modmap) x(profile|session)
  (bash|zsh|vim|gvim|ideavim|input|xinit|screen|nano|mutt|psql|irb|gem|wget|curl|rc)rc`);

/** Hidden files that serve the repository itself. */
const HOUSEKEEPING = oneOf(`
  \\.git \\.git(ignore|attributes|modules|keep|hub|lab-ci\\.yml) \\.keep \\.hg \\.svn \\.jj \\.DS_Store
  \\.stow(rc|-local-ignore)? \\.travis\\.yml \\.circleci \\.pre-commit-config\\.yaml`);

const ABOUT_THE_REPOSITORY = oneOf(
  `(readme|licen[sc]e|copying|unlicense|changelog)([._-].*)? .*\\.md (gnu)?makefile justfile brewfile dockerfile
  ((un)?install|setup|bootstrap|deploy|link|sync|update)([._-].*)? docs? screenshots?(\\..*)? manifest\\.yaml`,
  'i',
);

const HOME_FOLDERS = oneOf('bin Library Pictures Documents Desktop Templates');

const isHousekeeping = (name: string): boolean => HOUSEKEEPING.test(name);
export const isAboutTheRepository = (name: string): boolean => isHousekeeping(name) || ABOUT_THE_REPOSITORY.test(name);
export const isDotfile = (name: string): boolean => /^(\.|dot-)/.test(name) && !isHousekeeping(name);

/** How many of a folder's names belong in a home, as `.bashrc` and `dot-bashrc` do. */
export function dottedSigns(folder: string): number {
  return namesIn(folder).filter((name) => isDotfile(name) && OF_A_HOME.test(name.replace(/^(\.|dot-)/, ''))).length;
}

/** The same for `bashrc`. Folders do not count, since stow's packages are named `vim` and `ssh` too. */
export function undottedSigns(folder: string): number {
  return namesIn(folder).filter((name) => name !== 'config' && OF_A_HOME.test(name) && !isFolder(join(folder, name)))
    .length;
}

export function looksLikeAHome(folder: string): boolean {
  return namesIn(folder).some((name) => isDotfile(name) || (HOME_FOLDERS.test(name) && isFolder(join(folder, name))));
}

/** Those that `*` would match. */
export function foldersIn(folder: string): string[] {
  return namesIn(folder).flatMap((name) => (name[0] !== '.' && isFolder(join(folder, name)) ? join(folder, name) : []));
}

/** Empty if there is no such file. What is not UTF-8 is read as Latin-1. */
export function readText(path: string): string {
  const { text } = readUserFile(path);
  return decodeUtf8(text) ?? text;
}
