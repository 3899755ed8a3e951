// What is left for the user to do after `remove --all`.

import { dirname } from 'node:path';
import { toText } from '../hosts/node/bytes.ts';
import type { Directories } from '../launch/base/directories.ts';
import { sudoOrDoas } from '../machine/programs.ts';
import { isDebianPackage, PACKAGED_LAUNCHER } from '../package-files.ts';
import { isInEffect, isMigration, readHistory } from '../plan/history.ts';
import { isWritable } from '../plan/permissions.ts';
import { entryAt } from '../user/paths.ts';
import { places, shown } from '../user/places.ts';
import { printable } from '../user/wording.ts';

export function lastWords({ state, cache, moved }: Directories): string[] {
  const folders = new Set([state, cache, moved?.state, moved?.cache].flatMap((path) => (path ? toText(path) : [])));
  const left = [...folders].filter(entryAt).map((path) => printable(shown(path)));
  const hasFiles = [places().script, places().envFile, places().localFile].some(entryAt);
  const uninstall = isDebianPackage()
    ? `${sudoOrDoas()} apt purge envshim`
    : `${isWritable(dirname(PACKAGED_LAUNCHER)) ? '' : `${sudoOrDoas()} `}npm uninstall -g envshim (or the same with the package manager that installed it)`;
  const hasMovedIn = readHistory().some((run) => isInEffect(run) && isMigration(run));
  return [
    ...(hasMovedIn
      ? [
          `The variables that "envshim migrate" moved now live only in envshim's files, in ${shown(dirname(places().envFile))}, and new shells lack them.`,
          'To move them back, repeat "envshim undo" in this shell until it has undone the migration, and remove again. Or copy the lines of those files into a startup file, and export each name.',
        ]
      : []),
    ...(left.length > 0
      ? [`envshim's own records stay in ${left.join(' and ')}. Delete them once you need no backup and no "restore".`]
      : []),
    ...(isDebianPackage() && hasFiles
      ? ["The package's hook and generator go on loading your variables until it is removed."]
      : []),
    `${hasFiles ? 'Your own files stay. ' : ''}Unless another account uses envshim, finish with: ${uninstall}`,
  ];
}
