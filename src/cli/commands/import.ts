import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { tryOut } from '../../env-file/outcome.ts';
import { withLines } from '../../env-file/rewrite.ts';
import { exposureOf, isReadableByOthers, noteOnOnce, rewriteEnvFile } from '../../env-file/saving.ts';
import { quoteIfNeeded } from '../../hosts/node/bytes.ts';
import { looksSecret } from '../../launch/base/secrets.ts';
import { merge, type Verdict } from '../../migrate/import/merge.ts';
import { findDifference } from '../../migrate/import/proof.ts';
import { readSources, type Source, STARTUP_NAME } from '../../migrate/import/sources.ts';
import { vet } from '../../migrate/import/vetting.ts';
import { isInHome } from '../../plan/permissions.ts';
import { realPath } from '../../user/paths.ts';
import { places, shown } from '../../user/places.ts';
import type { UserFile } from '../../user/user-file.ts';
import { count, printable } from '../../user/wording.ts';
import { afterSaving, sayReach } from '../after-saving.ts';
import type { Options } from '../catalogue.ts';
import { colours, complain, row, say, sayJson } from '../output.ts';

export default async function importVariables({ operands, dryRun = false, json }: Options): Promise<number> {
  const read = readSources(operands);
  let sources = read;
  let verdicts: Verdict[] = [];
  const rewritten = await rewriteEnvFile(dryRun, (text) => {
    sources = vet(read, text);
    const merged = merge(text, sources);
    verdicts = merged.verdicts;
    return merged.addition ? withLines(text, text === '' ? merged.addition.slice(1) : merged.addition) : text;
  });
  const { file: envFile, text: envText, isChanged } = rewritten;

  const files = sources.map(({ path }) => path);
  const covered = sources.filter(({ path }) => isCovered(path, envFile, verdicts));
  const differences = covered.flatMap((source) => {
    const reason = findDifference(source, sources, envText);
    return reason ? { file: source.path, reason } : [];
  });
  const removable = covered.map(({ path }) => path).filter((path) => !differences.some(({ file }) => file === path));
  for (const { file, reason } of differences) complain(`keep ${printable(shown(file))}: ${reason}`);
  for (const warning of exposures(envFile, verdicts)) complain(warning);
  const reach = isChanged && !dryRun ? await afterSaving([], (await tryOut(rewritten, false)).loaded?.hasFailed) : null;
  if (json) sayJson({ dryRun, envFile: places().envFile, lines: verdicts, removable, differences, reach });
  else if (files.length === 0) say('There is no ~/.pam_environment or environment.d to import. Name a file to read.');
  else report(files, verdicts, removable, dryRun);
  if (!json) say(...sources.filter(needsShell).flatMap(profileRecipe));
  if (json || !reach) return 0;
  say(...noteOnOnce(envFile));
  sayReach(reach);
  return 0;
}

/** Other accounts rely on files outside the home. */
function isCovered(path: string, envFile: UserFile, verdicts: readonly Verdict[]): boolean {
  return (
    isInHome(path) &&
    realPath(path) !== envFile.realPath &&
    !verdicts.some(({ file, result }) => file === path && (result === 'skipped' || result === 'conflict'))
  );
}

function needsShell({ format, text, statements }: Source): boolean {
  const isProfile = format === 'profile' || (format === 'dotenv' && /^[ \t]*export[ \t]/m.test(text));
  return isProfile && statements.some((statement) => 'skipped' in statement);
}

function profileRecipe({ path, text }: Source): string[] {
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

function exposures(envFile: UserFile, verdicts: readonly Verdict[]): string[] {
  const imported = verdicts.filter(({ result }) => result === 'imported');
  const secret = imported.find(({ name }) => looksSecret(name ?? ''));
  if (secret) return exposureOf(`${secret.name} looks secret`, envFile);
  const closed = [...new Set(imported.map(({ file }) => file))].find(
    (file) => !isReadableByOthers(statSync(file).mode),
  );
  return closed ? exposureOf(`${shown(closed)} is private`, envFile) : [];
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
  if (dryRun) return;
  const startupFiles = removable.filter((path) => STARTUP_NAME.test(basename(path)));
  const others = removable.filter((path) => !startupFiles.includes(path));
  const when = 'once "envshim setup" has run and you have logged in again';
  sayList(`These can go ${when}:`, others);
  sayList(`The imported lines can go ${when}. The file stays, since setup may put its hook there:`, startupFiles);
}

function sayList(heading: string, paths: readonly string[]): void {
  if (paths.length > 0) say(heading, ...paths.map((path) => `  ${printable(shown(path))}`));
}
