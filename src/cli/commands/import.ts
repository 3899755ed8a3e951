import { tryOut } from '../../env-file/outcome.ts';
import { importFiles } from '../../migrate/import/import.ts';
import { needsShell, profileRecipe } from '../../migrate/import/recipe.ts';
import { places, shown } from '../../user/places.ts';
import { printable } from '../../user/wording.ts';
import type { Options } from '../catalogue.ts';
import { complain, say, sayJson } from '../output.ts';
import { report } from '../reports/import.ts';
import { afterSaving, noteOnOnce, sayReach } from '../reports/saved.ts';

export default async function importVariables({ operands, dryRun = false, json }: Options): Promise<number> {
  const { rewritten, sources, verdicts, removable, differences, warnings } = await importFiles(operands, dryRun);
  const { file: envFile, isChanged } = rewritten;
  const files = sources.map(({ path }) => path);
  for (const { file, reason } of differences) complain(`keep ${printable(shown(file))}: ${reason}`);
  for (const warning of warnings) complain(warning);
  const reach = isChanged && !dryRun ? await afterSaving([], (await tryOut(rewritten, false)).loaded?.hasFailed) : null;
  if (json) sayJson({ dryRun, envFile: places().envFile, lines: verdicts, removable, differences, reach });
  else if (files.length === 0) say(`There is no ${lookedFor(operands)} to import. Name a file to read.`);
  else report(files, verdicts, removable, dryRun);
  if (!json) say(...sources.filter(needsShell).flatMap(profileRecipe));
  if (json || !reach) return 0;
  say(...noteOnOnce(envFile));
  sayReach(reach);
  return 0;
}

function lookedFor(folders: readonly string[]): string {
  return folders.length > 0
    ? `*.conf file in ${printable(folders.join(' or '))}`
    : '~/.pam_environment or environment.d';
}
