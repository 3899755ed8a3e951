// Which sourced files are the user's to edit, and which belong to a tool.

import { basename, dirname, join, relative } from 'node:path';
import { everyStartupFile, isStartupFileName } from '../../shell/startup-files.ts';
import { entryAt, isWithin, realPath, textAt } from '../../user/paths.ts';
import { places } from '../../user/places.ts';

/** Folders of the home, or of ~/.config, in which people keep their own shell code. */
const OWN_FOLDER =
  /^\.?(dot.*|.*dotfiles.*|(ba|z|fi)?sh(ells?)?(rc.*|[-_.].*)?|(profile|env|alias).*|.*\.d|etc|configs?)$/i;
const OF_A_TOOL =
  /(^|\/)\.?(plugins?|themes?|vendor|bundles?|completions?|node_modules|cache|oh-?my-?\w+|zinit|zim|zprezto|antidote|antigen|fzf\.\w+|p10k\.zsh|iterm2\w*\.\w+|bash[-_]it)(\/|$)/i;
const SAYS_GENERATED = /^#.*(do not (edit|modify)|auto-?generated|generated (by|file))/im;

export function isUsersOwn(path: string, text: string): boolean {
  const home = realPath(places().home);
  const place = realPath(path);
  if (SAYS_GENERATED.test(text.split('\n', 5).join('\n'))) return false;
  // fisher lists what it has installed among the universal variables.
  const installed = textAt(join(dirname(path), '../fish_variables')).replace(/\\x2[de]/g, (code) =>
    code.endsWith('d') ? '-' : '.',
  );
  if (installed.includes(`/conf.d/${basename(path)}`)) return false;
  const startup = everyStartupFile().filter(({ owner }) => owner === 'user');
  if (startup.some((file) => file.path === path)) return true;
  if (!isWithin(home, place) || OF_A_TOOL.test(relative(home, place))) return false;
  if (isStartupFileName(basename(path)) || dirname(place) === home) return true;

  const top = topFolderOf(place, home);
  for (let folder = dirname(place); folder.length > top.length; folder = dirname(folder))
    if (entryAt(join(folder, '.git'))) return false;
  const holdsStartupFile = startup.some((file) => entryAt(file.path) && topFolderOf(realPath(file.path), home) === top);
  return top === place || OWN_FOLDER.test(basename(top)) || holdsStartupFile;
}

function topFolderOf(place: string, home: string): string {
  const [first = '', second = ''] = relative(home, place).split('/');
  return join(home, first, first === '.config' || first === '.local' ? second : '');
}
