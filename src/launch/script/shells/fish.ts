import type { Bytes } from '../../base/system.ts';
import { encodeUtf8 } from '../../config/text.ts';
import { type Difference, isDefaultPath, isDroppedPrompt, nameSet, RECORDS, type Shell } from './shell.ts';

/** Names that fish supplies when they are missing. */
const FILLED_IN = nameSet('HOME USER');
/** Inherited names that it drops or overwrites as it starts, besides those with its own name in front. */
const TAKEN_OVER = nameSet(`
  IFS LINES COLUMNS CMD_DURATION EUID USER FISH_VERSION
  argv history hostname status pipestatus status_generation umask version`);

export const fish: Shell = { names: ['fish'], driver, asOneCommand: (script) => script, table: RECORDS, isHabit };

function driver(script: Bytes, table: Bytes): Bytes {
  return `source <${script}
set -l envshim_status $status
begin
  for envshim_name in (set -xn)
    printf '%s=%s\\0' $envshim_name "$$envshim_name"
  end
  echo exported
end >>${table}
exit $envshim_status
`;
}

function isHabit(difference: Difference): boolean {
  const { name, inherited, exported } = difference;
  // Where the locale has no UTF-8, fish picks one that does.
  if (name === 'LC_CTYPE') return /^((C|en_US|en_GB|de_DE)\.)?(UTF-8|utf8)$/.test(exported ?? '');
  if (inherited === undefined) return FILLED_IN.has(name) || isDefaultPath(difference);
  if (TAKEN_OVER.has(name) || /^_?_?fish_/.test(name)) return true;
  return isDroppedPrompt(difference) || isReformatted(name, inherited, exported);
}

/** fish puts a dot for an empty PATH entry, and without a locale it takes inherited bytes for Latin-1. */
function isReformatted(name: Bytes, inherited: Bytes, exported: Bytes | undefined): boolean {
  const entries = name.endsWith('PATH') ? inherited.split(':').map((entry) => entry || '.') : [inherited];
  return [inherited, entries.join(':')].some((value) => exported === value || exported === encodeUtf8(value));
}
