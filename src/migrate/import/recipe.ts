// For a profile that cannot be imported whole: how to let the script read it.

import { quoteIfNeeded } from '../../hosts/node/bytes.ts';
import { shown } from '../../user/places.ts';
import { printable } from '../../user/wording.ts';
import type { Source } from './sources.ts';

export function needsShell({ format, text, statements }: Source): boolean {
  const isProfile = format === 'profile' || (format === 'dotenv' && /^[ \t]*export[ \t]/m.test(text));
  return isProfile && statements.some((statement) => 'skipped' in statement);
}

export function profileRecipe({ path, text }: Source): string[] {
  const isForBash = /bash[^/]*$/.test(path) || /^#!.*bash/.test(text);
  const watched = /[\s#']/.test(shown(path)) ? `"${shown(path)}"` : shown(path);
  return [
    '',
    `To get all that ${printable(shown(path))} exports, let the script read it instead ("envshim edit script"):`,
    isForBash ? '  #!/bin/bash' : '  #!/bin/sh -s',
    `  # envshim: exports once watch=${printable(watched)}`,
    `  . ${printable(quoteIfNeeded(path))}`,
  ];
}
