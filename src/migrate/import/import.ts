import { statSync } from 'node:fs';
import { withLines } from '../../env-file/rewrite.ts';
import { exposureOf, isReadableByOthers, type Rewritten, rewriteEnvFile, SHARED } from '../../env-file/saving.ts';
import { looksSecret } from '../../launch/base/secrets.ts';
import { isInHome } from '../../plan/permissions.ts';
import { realPath } from '../../user/paths.ts';
import { shown } from '../../user/places.ts';
import type { UserFile } from '../../user/user-file.ts';
import { merge, type Verdict } from './merge.ts';
import { findDifference } from './proof.ts';
import { readSources, type Source } from './sources.ts';
import { vet } from './vetting.ts';

export interface Imported {
  rewritten: Rewritten;
  sources: Source[];
  verdicts: Verdict[];
  /** The files whose work the env file now does. */
  removable: string[];
  /** The files that were imported whole, and still give something else. */
  differences: { file: string; reason: string }[];
  warnings: string[];
}

export async function importFiles(paths: readonly string[], dryRun: boolean): Promise<Imported> {
  const read = readSources(paths);
  let sources = read;
  let verdicts: Verdict[] = [];
  const rewritten = await rewriteEnvFile('import', { target: SHARED, dryRun }, (text) => {
    sources = vet(read, text);
    const merged = merge(text, sources);
    verdicts = merged.verdicts;
    return merged.addition ? withLines(text, text === '' ? merged.addition.slice(1) : merged.addition) : text;
  });
  const { file: envFile, text: envText } = rewritten;

  const covered = sources.filter(({ path }) => isCovered(path, envFile, verdicts));
  const differences = covered.flatMap((source) => {
    const reason = findDifference(source, sources, envText);
    return reason ? { file: source.path, reason } : [];
  });
  const removable = covered.map(({ path }) => path).filter((path) => !differences.some(({ file }) => file === path));
  return { rewritten, sources, verdicts, removable, differences, warnings: exposures(envFile, verdicts) };
}

/** Other accounts rely on files outside the home. */
function isCovered(path: string, envFile: UserFile, verdicts: readonly Verdict[]): boolean {
  return (
    isInHome(path) &&
    realPath(path) !== envFile.realPath &&
    !verdicts.some(({ file, result }) => file === path && (result === 'skipped' || result === 'conflict'))
  );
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
