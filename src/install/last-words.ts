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

/** Nothing, unless `migrate` has taken variables out of the startup files. */
export function warningOfMovedVariables(): string[] {
  if (!readHistory().some((run) => isInEffect(run) && isMigration(run))) return [];
  return [
    'Without envshim, new shells lack the variables that "envshim migrate" moved.',
    'To keep them, repeat "envshim undo" until it has undone the migration, and then remove. To keep later changes too, follow "Moving out" in the manual\'s page moving-in.md.',
  ];
}

export function lastWords({ state, cache, moved }: Directories): string[] {
  const folders = new Set([state, cache, moved?.state, moved?.cache].flatMap((path) => (path ? toText(path) : [])));
  const left = [...folders].filter(entryAt).map((path) => printable(shown(path)));
  const hasFiles = [places().script, places().envFile, places().localFile].some(entryAt);
  const uninstall = isDebianPackage()
    ? `run: ${sudoOrDoas()} apt purge envshim`
    : `uninstall it. With npm, run: ${isWritable(dirname(PACKAGED_LAUNCHER)) ? '' : `${sudoOrDoas()} `}npm uninstall -g envshim`;
  return [
    ...(hasFiles ? ['Your own files stay.'] : []),
    ...(left.length > 0 ? [`Backups stay in ${left.join(' and ')}, until you delete them.`] : []),
    ...(isDebianPackage() && hasFiles
      ? ['Until the package is removed, services and logins that read /etc/profile still get your variables.']
      : []),
    `Unless another account uses envshim, ${uninstall}`,
  ];
}
