import { basename } from 'node:path';
import type { Verdict } from '../../migrate/import/merge.ts';
import { isStartupFileName } from '../../shell/startup-files.ts';
import { places, shown } from '../../user/places.ts';
import { count, printable } from '../../user/wording.ts';
import { colours, row, say } from '../output.ts';

export function report(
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
  if (dryRun) return;
  const startupFiles = removable.filter((path) => isStartupFileName(basename(path)));
  const others = removable.filter((path) => !startupFiles.includes(path));
  const when = 'once "envshim setup" has run and you have logged in again';
  sayList(`These can go ${when}, unless a project reads them:`, others);
  sayList(`The imported lines can go ${when}. The file stays, since setup may put its hook there:`, startupFiles);
}

function sayList(heading: string, paths: readonly string[]): void {
  if (paths.length > 0) say(heading, ...paths.map((path) => `  ${printable(shown(path))}`));
}
