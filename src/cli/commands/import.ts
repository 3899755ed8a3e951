import type { Bytes } from '../../launch/base/system.ts';
import { utf16Order } from '../../launch/config/text.ts';
import { FILE_LIMIT } from '../../launch/config/text-file.ts';
import { withLock } from '../../links/plan/lock.ts';
import { isInHome } from '../../links/plan/permissions.ts';
import { isText } from '../../node/bytes.ts';
import { realPath } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import { Refusal } from '../../user/refusal.ts';
import { encodeLike, readUserFile, type UserFile, writeAtomically } from '../../user/user-file.ts';
import type { Options } from '../catalogue.ts';
import { assignmentsIn, merge, type Verdict } from '../import/merge.ts';
import { readSources } from '../import/sources.ts';
import { colours, count, printable, row, say, sayJson } from '../output.ts';

export default function importVariables({ operands, dryRun = false, json }: Options): Promise<number> {
  return withLock(async () => {
    const sources = readSources(operands);
    const envFile = readUserFile(places().envFile);
    const { addition, verdicts } = merge(envFile.text, sources);
    const content = addition && appended(envFile, addition);
    // Such files often hold tokens.
    if (content && !dryRun) writeAtomically(envFile.realPath, content, envFile.stored?.mode ?? 0o600);

    // Other accounts rely on files outside the home.
    const isCovered = (path: string): boolean =>
      isInHome(path) &&
      realPath(path) !== envFile.realPath &&
      !verdicts.some(({ file, result }) => file === path && (result === 'skipped' || result === 'conflict'));
    const files = sources.map(({ path }) => path);
    const removable = files.filter(isCovered);
    if (json) sayJson({ dryRun, envFile: places().envFile, lines: verdicts, removable });
    else if (files.length === 0) say('There is no ~/.pam_environment or environment.d to import. Name a file to read.');
    else report(files, verdicts, removable, dryRun);
    return 0;
  });
}

function appended(envFile: UserFile, addition: Bytes): Buffer {
  const { text, stored } = envFile;
  const whole = text === '' ? addition.slice(1) : `${text}${text.endsWith('\n') ? '' : '\n'}${addition}`;
  const content = encodeLike(envFile, whole);
  const refuse = (cause: string, remedy: string): never => {
    throw new Refusal(`${shown(places().envFile)}: ${cause}, so nothing was imported`, remedy);
  };
  if (content.length > FILE_LIMIT) refuse('it would grow past 1 MiB', 'import fewer files');
  if (utf16Order(stored?.bytes ?? '') && !isText(addition))
    refuse('UTF-16 cannot hold one of the values', 'save the file as UTF-8');
  if (assignmentsIn(whole).length !== assignmentsIn(text).length + assignmentsIn(addition).length) {
    refuse('a quote that never closes would take in the new lines', '"envshim explain" names its line');
  }
  return content;
}

function report(
  files: readonly string[],
  verdicts: readonly Verdict[],
  removable: readonly string[],
  dryRun: boolean,
): void {
  for (const path of files) {
    say(colours.bold(printable(shown(path))));
    for (const { line, name, result, reason } of verdicts.filter(({ file }) => file === path)) {
      const paint = { imported: colours.green, present: colours.dim }[result as string] ?? colours.yellow;
      say(row(`  ${paint(result)}`, 14, `${name ?? `line ${line}`}${reason ? `: ${reason}` : ''}`));
    }
  }
  const added = verdicts.filter(({ result }) => result === 'imported').length;
  const envFile = shown(places().envFile);
  say(
    '',
    added > 0 ? `${dryRun ? 'Would add' : 'Added'} ${count(added, 'line')} to ${envFile}.` : `${envFile} is unchanged.`,
  );
  if (dryRun || removable.length === 0) return;
  say('These can go once you log in through a shim:', ...removable.map((path) => `  ${printable(shown(path))}`));
  if (removable.some((path) => path.endsWith('.conf')))
    say('For systemd services, add "# envshim: publish=NAME" to the script first.');
}
